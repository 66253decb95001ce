// All that goes to standard error: messages, and the progress of a run.
#pragma once

#include <string>
#include <string_view>

namespace driver {

/// Prints "LABEL: text", or the text alone, on a line of its own and in place of any progress bar.
void say(std::string_view label, std::string_view text);

/// Whether say() prints nothing, as on all processes but the first.
void be_silent(bool silent);

/// Such as "1 step" or "2 steps".
std::string counted(long count, std::string_view noun);

/// Such as "8.3 s", "2 min 05 s" or "3 h 20 min".
std::string duration_text(double seconds);

/// A bar with the time left on a terminal, and now and then a plain line elsewhere.
class Progress {
 public:
  /// `share` is how much of the run is done already.
  explicit Progress(double share);

  /// `state` is such as "step 12  t = 0.3".
  void show(double share, const std::string& state);

 private:
  struct Sample {
    double seconds = 0, share = 0;
  };

  bool terminal_;
  Sample older_, newer_;  // The time left follows from the pace since the older one.
  Sample shown_;
};

}  // namespace driver
