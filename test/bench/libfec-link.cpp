// A link on libfec: libfec-link <seconds> <Eb/N0 dB> <m> <field polynomial> <k> [noise-only]
// A full-length RS code, BPSK and AWGN. Prints what measure.h counts.
#include <cmath>
#include <cstdlib>
#include <random>
#include <vector>
extern "C" {
#include <fec.h>
}

#include "measure.h"

int main(int argc, char** argv) {
  const double seconds = atof(argv[1]), ebn0 = std::pow(10, atof(argv[2]) / 10);
  const int m = atoi(argv[3]), n = (1 << m) - 1, k = atoi(argv[5]);
  void* code = init_rs_char(m, atoi(argv[4]), 1, 1, n - k, 0);
  std::mt19937_64 random(atoi(getenv("SEED")));
  std::normal_distribution<double> noise(0, std::sqrt(n / (2 * k * ebn0)));

  std::vector<unsigned char> sent(n), received(n);
  if (argc > 6) {
    measure(seconds, k * m, [&] {
      int positive = 0;
      for (int bit = 0; bit < n * m; bit++) positive += noise(random) > 0;
      return positive;
    });
    return 0;
  }
  measure(seconds, k * m, [&] {
    for (int i = 0; i < k; i++) sent[i] = random() & n;
    encode_rs_char(code, sent.data(), sent.data() + k);
    for (int i = 0; i < n; i++) {
      received[i] = 0;
      for (int bit = 0; bit < m; bit++) received[i] |= ((sent[i] >> bit & 1 ? 1 : -1) + noise(random) > 0) << bit;
    }
    decode_rs_char(code, received.data(), nullptr, 0);
    int errors = 0;
    for (int i = 0; i < k; i++) errors += __builtin_popcount(sent[i] ^ received[i]);
    return errors;
  });
}
