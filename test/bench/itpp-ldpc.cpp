// An LDPC code in IT++: itpp-ldpc <seconds> <Eb/N0 dB> <matrix.alist> <iterations>
// BPSK, AWGN and sum-product with early exit. Prints what measure.h counts.
#include <itpp/itcomm.h>

#include "measure.h"

using namespace itpp;

int main(int, char** argv) {
  const double seconds = atof(argv[1]), ebn0 = inv_dB(atof(argv[2]));
  RNG_reset(atoi(getenv("SEED")));
  LDPC_Parity matrix(argv[3], "alist");
  LDPC_Generator_Systematic generator(&matrix);
  LDPC_Code code(&matrix, &generator);
  code.set_exit_conditions(atoi(argv[4]), true, true);
  const double n0 = 1 / (ebn0 * code.get_rate());
  const int bits = code.get_ninfo();
  BPSK modem;
  AWGN_Channel noise(n0 / 2);

  bvec sent, coded, decoded;
  measure(seconds, bits, [&] {
    randb(bits, sent);
    code.encode(sent, coded);
    code.decode(modem.demodulate_soft_bits(noise(modem.modulate_bits(coded)), n0), decoded);
    int errors = 0;
    for (int i = 0; i < bits; i++) errors += sent[i] != decoded[i];
    return errors;
  });
}
