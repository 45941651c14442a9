module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <variant>

module nninf.cli;

import nninf.platform;
import :io;
import :progress;

namespace nninf::cli {
namespace {

std::string clock_text(double seconds) {
  const auto whole = static_cast<long long>(seconds);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

Progress::Progress(std::size_t done, std::size_t budget, std::function<std::string()> standing)
    : done_at_start_(done),
      budget_(budget),
      tenths_logged_(10 * done / budget),
      on_terminal_(platform::terminal_width().has_value()),
      find_standing_(std::move(standing)) {}

void Progress::refresh_standing(std::size_t done) {
  constexpr double rest = 20;  // times as long as finding it took, which keeps the bar's cost under 5%
  const double before = platform::active_seconds();
  if (done_at_standing_ == done || (on_terminal_ && before < next_standing_)) return;
  standing_ = find_standing_();
  done_at_standing_ = done;
  next_standing_ = before + (rest * (platform::active_seconds() - before));
}

void Progress::show(std::size_t done, std::size_t failed) {
  if (!on_terminal_ && std::exchange(tenths_logged_, 10 * done / budget_) >= 10 * done / budget_) return;
  refresh_standing(done);
  std::string status = fmt::format("{}/{}", done, budget_);
  if (!standing_.empty()) status += "  " + standing_;
  if (failed > 0) status += fmt::format("  {} failed", failed);
  const double elapsed = platform::active_seconds() - started_;
  status += "  " + clock_text(elapsed);
  if (done > done_at_start_ && done < budget_) {
    const double each = elapsed / static_cast<double>(done - done_at_start_);
    status += fmt::format(", {} left", clock_text(each * static_cast<double>(budget_ - done)));
  }
  if (!on_terminal_) return note(status);
  constexpr std::size_t width = 24;
  const std::size_t filled = std::min(width, width * done / budget_);
  const std::string line = fmt::format("[{:<{}}] {}", std::string(filled, '#'), width, status)
                               .substr(0, platform::terminal_width().value_or(80) - 1);
  if (std::exchange(shown_, line) != line) platform::write_errors("\r" + line + "\033[K");
}

void Progress::clear() {
  if (!std::exchange(shown_, "").empty()) platform::write_errors("\r\033[K");
}

}  // namespace nninf::cli
