// A link in IT++: itpp-link <seconds> <Eb/N0 dB> <QAM order> rs <m> <t> | uncoded <bits>
// Fast Rayleigh fading, one antenna, a known channel. Prints what measure.h counts.
#include <itpp/itcomm.h>

#include <memory>
#include <string>

#include "measure.h"

using namespace itpp;

int main(int, char** argv) {
  const double seconds = atof(argv[1]), ebn0 = inv_dB(atof(argv[2]));
  QAM modem(atoi(argv[3]));
  std::unique_ptr<Reed_Solomon> code;
  int bits = atoi(argv[5]);
  if (std::string(argv[4]) == "rs") {
    const int m = atoi(argv[5]), t = atoi(argv[6]);
    code = std::make_unique<Reed_Solomon>(m, t, true);
    bits = ((1 << m) - 1 - 2 * t) * m;
  }
  AWGN_Channel noise(1 / (ebn0 * modem.bits_per_symbol() * (code ? code->get_rate() : 1)));
  RNG_reset(atoi(getenv("SEED")));

  bvec sent, coded, detected, decoded, valid;
  cvec signal, gains;
  measure(seconds, bits, [&] {
    randb(bits, sent);
    if (code) code->encode(sent, coded);
    modem.modulate_bits(code ? coded : sent, signal);
    randn_c(signal.size(), gains);
    modem.demodulate_bits(elem_div(noise(elem_mult(gains, signal)), gains), detected);
    if (code) code->decode(detected, decoded, valid);
    const bvec& received = code ? decoded : detected;
    int errors = 0;
    for (int i = 0; i < bits; i++) errors += sent[i] != received[i];
    return errors;
  });
}
