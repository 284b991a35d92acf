# Cross-builds for 64-bit Arm with Debian's compiler, and has CTest run the result under qemu-user.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_LIBRARY_ARCHITECTURE aarch64-linux-gnu)
# CUnit's arm64 package brings the arm64 loader and libc, so qemu needs no other root.
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64)
