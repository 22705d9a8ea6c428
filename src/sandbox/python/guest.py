"""Runs once inside CPython. It defines `serve` and `preload`, which the host later calls in a copy of this state."""

import atexit
import errno
import gc
import os
import sys
import time

PRELOADED = """json re pathlib datetime typing collections dataclasses enum functools argparse subprocess shlex shutil
fnmatch glob hashlib base64 logging tempfile textwrap traceback contextlib string uuid urllib.parse __future__"""
LIBRARY = "/usr/local/lib/"
LIBRARY_SOURCE = "/wlr/"
Module = type(sys)
channel = None


def tell(note, name):
    if channel is not None:
        os.write(channel, f"{note}:{name}".encode(errors="replace"))


def lack(name):
    """Reports to the host something that the script asked for and the sandbox does not have."""
    tell("lack", name)


def fake_value(name, answer):
    """Returns a fake value for a fact about the machine or the user, and reports the access to the host."""
    tell("fakeValue", name)
    return answer


def is_library(frame):
    return frame.f_code.co_filename.startswith((LIBRARY_SOURCE, "<frozen"))


def refuse(name, error=OSError):
    def refused(*args, **kwargs):
        lack(name)
        raise error(f"the sandbox has no {name}")

    return refused


def refuse_program(command, shell=False):
    words = command.split() if shell and isinstance(command, str) else command
    first = words if isinstance(words, (str, bytes, os.PathLike)) else next(iter(words), "")
    program = os.fsdecode(first)
    lack(f"subprocess ({os.path.basename(program)})")
    raise FileNotFoundError(errno.ENOENT, "The sandbox cannot start programs from Python", program)


def fix_subprocess(module):
    module.Popen.__init__ = lambda self, args, *_, **options: refuse_program(args, options.get("shell"))


def fix_socket(module):
    module.socket.__init__ = module.create_connection = module.getaddrinfo = refuse("socket")
    module.gethostname = lambda: fake_value("socket.gethostname()", "localhost")


def fix_urllib(module):
    error = sys.modules["urllib.error"].URLError
    module.AbstractHTTPHandler.do_open = module.UnknownHandler.unknown_open = refuse("urllib.request", error)


def fix_threading(module):
    module.Thread.start = refuse("threading", RuntimeError)


def fix_event_loop(module):
    """There are no threads or signals, so the event loop does not need its wake-up socket."""
    loop = module.BaseSelectorEventLoop
    loop._make_self_pipe = loop._close_self_pipe = loop._write_to_self = lambda self: None
    sys.modules["selectors"].DefaultSelector.select = lambda self, timeout=None: time.sleep(1e9 if timeout is None else timeout) or []


def fix_signal(module):
    """Scripts set an alarm to limit their own run time. The sandbox already limits it."""
    module.alarm = lambda seconds: 0
    module.signal = lambda number, handler: module.SIG_DFL
    for name, number in (("SIGHUP", 1), ("SIGPIPE", 13), ("SIGALRM", 14)):
        vars(module).setdefault(name, number)


FIXES = {
    "subprocess": fix_subprocess,
    "socket": fix_socket,
    "urllib.request": fix_urllib,
    "threading": fix_threading,
    "asyncio.selector_events": fix_event_loop,
    "signal": fix_signal,
}


class ModuleFixer:
    """The first import finder. It applies FIXES to some modules when they load."""

    @staticmethod
    def find_spec(name, path=None, target=None):
        spec = sys.meta_path[-2].find_spec(name, path) if name in FIXES else None
        if spec and (spec.origin or "").startswith(LIBRARY):
            spec.loader = ModuleFixer(spec.loader)
            return spec
        return None

    def __init__(self, loader):
        self.loader = loader

    def __getattr__(self, name):
        return getattr(self.loader, name)

    def exec_module(self, module):
        self.loader.exec_module(module)
        FIXES[module.__name__](module)


class MissingModuleFinder:
    """The last import finder. It reports the modules that no other finder could find."""

    # Without a script file, the current folder is searched last. Otherwise every import would access the workspace.
    folders = []

    @staticmethod
    def find_spec(name, path=None, target=None):
        frame = sys._getframe(1)
        while frame.f_back and frame.f_globals.get("__name__", "").startswith(("importlib", "_frozen", "runpy")):
            frame = frame.f_back
        # The standard library tries to import many optional modules. Those are not reported.
        if path is not None or is_library(frame):
            return None
        spec = sys.meta_path[-2].find_spec(name, MissingModuleFinder.folders)
        if not spec:
            lack(name)
        return spec


def with_mode(stat):
    """WASI has no field for a file's mode, so the host puts it in the nanoseconds of the change time."""

    def wrapper(*args, **kwargs):
        result = stat(*args, **kwargs)
        make, ((kind, *fields), times) = result.__reduce__()
        return make((kind | result.st_ctime_ns % 1_000_000, *fields), times)

    for supported in (os.supports_dir_fd, os.supports_fd, os.supports_follow_symlinks):
        if stat in supported:
            supported.add(wrapper)
    return staticmethod(wrapper)


def change_mode(path, mode, **options):
    if not isinstance(path, int):
        tell("chmod", f"{mode:o} {os.path.abspath(os.fsdecode(path))}")


def add_posix():
    """Adds the Unix functions that scripts expect and WASI does not have."""
    os.register_at_fork = lambda **handlers: None
    os.getppid = lambda: 1
    os.umask = lambda mask: 0o022
    os.fchmod = lambda *args, **kwargs: None
    os.chmod = change_mode
    os.stat, os.lstat, os.fstat = map(with_mode, (os.stat, os.lstat, os.fstat))
    os.system = lambda command: refuse_program(command, True)
    os.execv = os.execve = lambda path, *args: refuse_program(path)
    for name in ("fork", "kill", "pipe"):
        setattr(os, name, refuse(f"os.{name}"))
    fcntl = sys.modules["fcntl"] = Module("fcntl")
    vars(fcntl).update(LOCK_SH=1, LOCK_EX=2, LOCK_NB=4, LOCK_UN=8)
    fcntl.flock = fcntl.lockf = lambda *args: None


def add_fake_values():
    """Fakes facts about the machine and the user. Reads of sys.platform by the standard library are not reported."""
    answers = dict.fromkeys(("getuid", "geteuid", "getgid", "getegid"), 1000)
    answers.update(getlogin="sandbox", uname=os.uname())
    for name, answer in answers.items():
        setattr(os, name, lambda name=name, answer=answer: fake_value(f"os.{name}()", answer))
    platform, read_variable = vars(sys).pop("platform"), os._Environ.__getitem__

    def attribute(name):
        if name != "platform":
            raise AttributeError(f"module 'sys' has no attribute {name!r}")
        return platform if is_library(sys._getframe(1)) else fake_value("sys.platform", platform)

    def variable(variables, name):
        value = read_variable(variables, name)
        return fake_value("$USER", value) if name == "USER" and value == "sandbox" else value

    sys.__getattr__, os._Environ.__getitem__ = attribute, variable


def prefer_local_modules(files):
    """A module next to the script overrides a standard module of the same name, even if that one is already loaded."""
    names = {name.removesuffix(".py") for name in files} - STARTUP_MODULES
    if not names.isdisjoint(sys.modules):
        for name in [name for name in sys.modules if name.partition(".")[0] in names]:
            del sys.modules[name]


def run_main(main, kind, value, options, folder, neighbours):
    safe_path = "-P" in options
    if kind == "file":
        path = os.path.abspath(value)
        try:
            with open(path, "rb", buffering=0) as file:
                source = file.read()
        except OSError as error:
            print(f"python3: can't open file {path!r}: [Errno 2] {error.strerror}", file=sys.stderr)
            raise SystemExit(2) from None
        main.__file__ = path
        if not safe_path:
            sys.path.insert(0, folder)
            prefer_local_modules(neighbours)
        exec(compile(source, path, "exec", dont_inherit=True), vars(main))
        return
    if not safe_path:
        MissingModuleFinder.folders = [os.getcwd()]
    if kind == "module":
        import runpy

        runpy._run_module_as_main(value)
    elif kind == "version":
        print("Python", sys.version.split()[0])
    else:
        source, name = (value, "<string>") if kind == "text" else (sys.stdin.buffer.read(), "<stdin>")
        exec(compile(source, name, "exec", dont_inherit=True), vars(main))


def exit_code_of(error):
    if not isinstance(error, SystemExit):
        trace = error.__traceback__
        while trace and trace.tb_frame.f_globals is globals():
            trace = trace.tb_next
        sys.excepthook(type(error), error.with_traceback(trace), trace)
        return 1
    if error.code is None or isinstance(error.code, int):
        return (error.code or 0) & 0xFF
    print(error.code, file=sys.stderr)
    return 1


def finish(known):
    """Does the parts of shutdown that a script can observe: runs its exit handlers and flushes its open files."""
    atexit._run_exitfuncs()
    import _io

    for each in gc.get_objects():
        if isinstance(each, (_io.TextIOWrapper, _io.BufferedWriter, _io.BufferedRandom)):
            known.append(each)
    for stream in known:
        try:
            stream.flush()
        except (OSError, ValueError, AttributeError):
            pass


def serve():
    """Runs the job that the host has prepared, and exits."""
    global channel
    channel = os.open("/dev/host", os.O_RDWR)
    job = b"".join(iter(lambda: os.read(channel, 65536), b"")).decode().split("\0")
    kind, value, cwd, options, pid, folder, neighbours, count = job[:8]
    sys.argv[:] = job[8 : 8 + int(count)]
    for variable in job[8 + int(count) :]:
        name, _, text = variable.partition("=")
        if name:
            os.environ[name] = text
    os.chdir(cwd)
    os.getpid = lambda: int(pid)
    sys.path[:0] = [os.path.abspath(path) for path in os.environ.get("PYTHONPATH", "").split(":") if path]
    if "random" in sys.modules:
        sys.modules["random"].seed(os.urandom(16))
    main = sys.modules["__main__"] = Module("__main__")
    main.__builtins__ = sys.modules["builtins"]
    streams = [sys.stdout, sys.stderr]
    code = 0
    try:
        run_main(main, kind, value, options, folder, neighbours.split("/"))
    except BaseException as error:
        code = exit_code_of(error)
    finish(streams)
    os._exit(code)


def preload():
    """Imports the modules that hooks commonly use, so that no later run has to."""
    for name in PRELOADED.split():
        __import__(name)
    # CPython specialises a function's bytecode, and fills its caches, only after the function has run a few times.
    json, re = sys.modules["json"], sys.modules["re"]
    for _ in range(8):
        re.search(r"^(a|bc)\s+[d-f]*\b.?$", json.dumps(json.loads('{"a": ["b", 1]}')))
        re.purge()
    gc.collect()
    gc.freeze()


def call_by_pointer(function):
    """Returns the addresses needed to call a Python function from C. tp_call is at byte 64 of a 32-bit type object."""
    return f"{id(type(function)) + 64} {id(function)} {id(())}"


STARTUP_MODULES = set(sys.modules)
add_posix()
add_fake_values()
sys.executable = "/usr/bin/python3"
sys.path[:] = [path for path in sys.path if path]
sys.meta_path.insert(0, ModuleFixer)
sys.meta_path.append(MissingModuleFinder)
gc.freeze()
os.write(1, f"{call_by_pointer(serve)} {call_by_pointer(preload)}".encode())
# The host stops the interpreter inside this call, which holds the interpreter's lock, and never lets it return.
time.time()
