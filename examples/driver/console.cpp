#include "console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "process.hpp"

namespace driver {
namespace {

constexpr std::string_view clear_line = "\r\x1b[K";
bool bar_on_screen = false, is_silent = false;

// Unlike fmt::print, this lets a run go on when nobody reads its messages any more.
void put(const std::string& text) { std::fwrite(text.data(), 1, text.size(), stderr); }

bool on_terminal() {
  const char* kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

int terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

void be_silent(bool silent) { is_silent = silent; }

void say(std::string_view label, std::string_view text) {
  if (is_silent) return;
  std::string line = fmt::format("{}{}{}", label, label.empty() ? "" : ": ", text);
  // A name from a file must not steer the terminal.
  std::replace_if(
      line.begin(), line.end(), [](unsigned char letter) { return letter < ' ' && letter != '\n'; }, '?');
  put(fmt::format("{}{}\n", bar_on_screen ? clear_line : "", line));
  bar_on_screen = false;
}

std::string counted(long count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string duration_text(double seconds) {
  if (seconds < 9.95) return fmt::format("{:.1f} s", seconds);
  const long whole = std::lround(std::min(seconds, 1e12));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  if (whole < 100 * 3600) return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
  return fmt::format("{} days", whole / (24 * 3600));
}

Progress::Progress(double share)
    : terminal_(on_terminal()),
      older_{seconds_running(), share},
      newer_(older_),
      shown_{terminal_ ? -1 : older_.seconds, share} {}

void Progress::show(double share, const std::string& state) {
  const Sample now{seconds_running(), share};
  if (now.seconds > newer_.seconds + std::max(5.0, now.seconds / 10)) {
    older_ = newer_;
    newer_ = now;
  }
  const double waited = now.seconds - shown_.seconds;
  const bool new_tenth = std::floor(10 * share + 1e-9) > std::floor(10 * shown_.share + 1e-9);
  if (terminal_ ? waited < 0.1 : waited < 30 && !new_tenth) return;
  shown_ = now;

  const int percent = static_cast<int>(100 * share + 1e-9);
  const double left = (now.seconds - older_.seconds) / (share - older_.share) * (1 - share);
  const std::string rest = std::isfinite(left) ? duration_text(left) + " left" : "";
  if (!terminal_) return put(fmt::format("{:3}%  {}  {}\n", percent, state, rest));

  const int width = terminal_width() - 1, length = std::clamp(width - 56, 5, 50);
  const std::string bar(static_cast<std::size_t>(length * share), '#');
  const std::string line = fmt::format("[{:-<{}}] {:3}%  {:<16}  {}", bar, length, percent, rest, state);
  put(fmt::format("{}{}", clear_line, line.substr(0, width)));
  bar_on_screen = true;
}

}  // namespace driver
