#pragma once

namespace smartphox {

// OpenCV loads the system's BLAS, which we never call. If that is OpenBLAS, it starts a thread with
// a 128 MB buffer for each core that it sees, and under a cap on memory those threads wait for
// ever. So the process keeps to one core until its libraries have loaded. main must call this
// first, to get the others back.
void RestoreCores();

}  // namespace smartphox
