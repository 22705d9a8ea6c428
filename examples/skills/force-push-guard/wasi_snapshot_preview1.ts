// AssemblyScript imports these from the module that has this file's name.
export declare function fd_read(fd: i32, vectors: usize, count: i32, done: usize): i32;
export declare function fd_write(fd: i32, vectors: usize, count: i32, done: usize): i32;
