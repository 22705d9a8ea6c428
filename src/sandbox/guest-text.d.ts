// The build makes `#sandbox/javascript` from javascript/guest/, and `#sandbox/python` from python/guest.py.

/** The code that runs inside an interpreter before any script does. */
declare const text: string;
export default text;
