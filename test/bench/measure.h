#include <cstdio>
#include <ctime>

// Runs frames for about `seconds` of CPU time. `frame` returns its bit errors.
template <typename Frame>
void measure(double seconds, int bits, Frame frame) {
  double frames = 0, errors = 0, squared = 0, spent = 0;
  const std::clock_t start = std::clock();
  while (spent < seconds) {
    for (int i = 0; i < 64; i++, frames++) {
      const double wrong = frame();
      errors += wrong;
      squared += wrong * wrong;
    }
    spent = double(std::clock() - start) / CLOCKS_PER_SEC;
  }
  std::printf(R"({"seconds":%f,"frames":%.0f,"bits":%.0f,"bitErrors":%.0f,"squaredBitErrors":%.0f})", spent, frames,
              frames * bits, errors, squared);
}
