// Plays a sound in the room that a response was recorded in, and moves to a second room halfway:
//
//   reverb IN.wav ROOM.wav [SECOND_ROOM.wav] OUT.wav
//
// A true-stereo room has four channels: left to left, left to right, right to left and right to right. Any other has
// one channel, or one for each of the sound's. It works in blocks, as an audio callback would. The output is in floats,
// so it cannot clip.
#include <future>
#include <iostream>
#include <spfft.hpp>

#include "sound.hpp"

namespace {

using Reverb = spfft::Filter<float>;

constexpr std::size_t kBlock = 256;

bool is_true_stereo(const Sound& dry, const Sound& room) { return room.channels == 4 && dry.channels == 2; }

int outputs_of(const Sound& dry, const Sound& room) {
  if (room.rate != dry.rate)
    throw std::runtime_error("a room is at " + std::to_string(room.rate) + " Hz, but the sound at " +
                             std::to_string(dry.rate));
  if (room.frames() == 0) throw std::runtime_error("a room's response is empty");
  if (is_true_stereo(dry, room)) return 2;
  if (room.channels != dry.channels && room.channels != 1 && dry.channels != 1)
    throw std::runtime_error("a room must have one channel, or the sound's, or four for a sound in stereo");
  return std::max(dry.channels, room.channels);
}

Reverb::Responses responses_of(const Sound& dry, const Sound& room, int outputs) {
  Reverb::Responses responses;
  const auto add = [&](int input, int output, int channel) {
    responses.emplace_back(input, output, &room.samples[channel], room.frames(), room.channels);
  };
  if (is_true_stereo(dry, room)) {
    for (int channel = 0; channel < 4; ++channel) add(channel / 2, channel % 2, channel);
  } else {
    for (int output = 0; output < outputs; ++output) add(output % dry.channels, output, output % room.channels);
  }
  return responses;
}

Sound reverberated(Sound dry, const std::vector<Sound>& rooms) {
  const int outputs = std::max(outputs_of(dry, rooms.front()), outputs_of(dry, rooms.back()));
  const std::size_t longest = std::max(rooms.front().frames(), rooms.back().frames());
  Reverb reverb(responses_of(dry, rooms.front(), outputs), {.inputs = static_cast<std::size_t>(dry.channels),
                                                            .outputs = static_cast<std::size_t>(outputs),
                                                            .max_taps = longest,
                                                            .block = kBlock});
  // Another thread prepares the second room while the first one plays.
  std::future<spfft::PreparedTaps> second;
  if (rooms.size() > 1)
    second = std::async(std::launch::async, [&] { return reverb.prepare(responses_of(dry, rooms.back(), outputs)); });

  const std::size_t halfway = dry.frames() / 2;
  const std::size_t frames = dry.frames() + longest - 1;
  dry.samples.resize(frames * dry.channels);  // silence, for the tail to ring out in
  Sound wet{dry.rate, outputs, std::vector<float>(frames * outputs)};
  for (std::size_t at = 0; at < frames; at += kBlock) {
    // A plug-in would not wait here: its other thread would hand the taps over itself.
    if (second.valid() && at + reverb.facts().fade_delay >= halfway) reverb.hand_over(second.get(), dry.rate / 10);
    reverb.run(&dry.samples[at * dry.channels], &wet.samples[at * outputs], std::min(kBlock, frames - at));
  }
  return wet;
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 4 && count != 5) throw std::runtime_error("usage: reverb IN.wav ROOM.wav [SECOND_ROOM.wav] OUT.wav");
  const char* const output = arguments[count - 1];
  for (int input = 1; input < count - 1; ++input) refuse_to_overwrite(arguments[input], output);
  std::vector<Sound> rooms{read_sound(arguments[2])};
  if (count == 5) rooms.push_back(read_sound(arguments[3]));
  write_sound(output, reverberated(read_sound(arguments[1]), rooms));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
