// A link on libfec's Viterbi decoder: libfec-viterbi <seconds> <Eb/N0 dB> <k>
// The terminated (133,171) code, BPSK and AWGN, with 8-bit soft decisions. Prints what measure.h counts.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <random>
#include <vector>
extern "C" {
#include <fec.h>
}

#include "measure.h"

int main(int, char** argv) {
  const double seconds = atof(argv[1]), ebn0 = std::pow(10, atof(argv[2]) / 10);
  const int k = atoi(argv[3]), steps = k + 6, polynomials[] = {V27POLYA, V27POLYB};
  void* decoder = create_viterbi27(k);
  std::mt19937_64 random(atoi(getenv("SEED")));
  std::normal_distribution<double> noise(0, std::sqrt(steps / (k * ebn0)));

  std::vector<unsigned char> sent(k / 8), decoded(k / 8), symbols(2 * steps);
  measure(seconds, k, [&] {
    for (auto& byte : sent) byte = random();
    for (int step = 0, state = 0; step < steps; step++) {
      state = (state << 1 | (step < k && sent[step / 8] >> (7 - step % 8) & 1)) & 127;
      for (int i = 0; i < 2; i++) {
        const double sample = 2 * __builtin_parity(state & polynomials[i]) - 1 + noise(random);
        symbols[2 * step + i] = std::clamp(128 + 32 * sample, 0.0, 255.0);
      }
    }
    init_viterbi27(decoder, 0);
    update_viterbi27_blk(decoder, symbols.data(), steps);
    chainback_viterbi27(decoder, decoded.data(), k, 0);
    int errors = 0;
    for (int i = 0; i < k / 8; i++) errors += __builtin_popcount(sent[i] ^ decoded[i]);
    return errors;
  });
}
