import { Floats, Frames } from "./memory";

// A received frame is Nr complex rows of y, then Nr·Nt complex rows of H, receive antenna by receive antenna.
// H is written out for every channel use, so one detector serves every kind of fading.

@inline
export function samplesOf(received: Frames, frame: i32, receiver: i32): Floats {
  return received.complexRow(frame, receiver);
}

@inline
export function gainsOf(received: Frames, frame: i32, nr: i32, nt: i32, receiver: i32, sender: i32): Floats {
  return received.complexRow(frame, nr + receiver * nt + sender);
}
