module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.report;

import :plot;

namespace nninf {
namespace {

constexpr double width = 440;
constexpr double height = 290;
constexpr double left = 68;
constexpr double right = width - 14;
constexpr double top = 10;
constexpr double bottom = height - 46;

/// About five multiples of 1, 2 or 5 times a power of ten, and of at least `least_step`.
std::vector<double> round_numbers(double low, double high, double least_step) {
  const double rough = std::max((high - low) / 6, least_step);
  const double power = std::pow(10, std::floor(std::log10(rough)));
  double step = 10 * power;
  for (const double factor : {5, 2, 1}) step = factor * power >= rough ? factor * power : step;
  std::vector<double> numbers;
  for (int i = 0; i < 8; ++i) {
    if (const double number = (std::ceil(low / step) + i) * step; number <= high) numbers.push_back(number);
  }
  return numbers;
}

/// At most `letters` code points.
std::string shortened(std::string_view text, std::size_t letters) {
  for (std::size_t i = 0, seen = 0; i < text.size(); ++i) {
    if ((text[i] & 0xC0) != 0x80 && ++seen > letters) return std::string(text.substr(0, i)) + "…";
  }
  return std::string(text);
}

std::string label(std::string_view attributes, std::string_view text, std::size_t letters) {
  const std::string shown = shortened(text, letters);
  return fmt::format("<text {}>{}{}</text>", attributes, escaped(shown),
                     shown == text ? "" : "<title>" + escaped(text) + "</title>");
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char letter : text) {
    const bool special = std::string_view("&<>\"'").find(letter) != std::string_view::npos;
    safe += special ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
  }
  return safe;
}

PlotAxis PlotAxis::around(std::string title, const std::vector<double>& values, bool log) {
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  log = log && *least > 0 && *most >= 30 * *least;
  double low = log ? std::log10(*least) : *least;
  double high = log ? std::log10(*most) : *most;
  const double margin = high > low ? (high - low) / 20 : std::max(std::abs(low) / 10, 1.0);
  low -= margin;
  high += margin;
  const auto value_at = [&](double position) { return log ? std::pow(10, position) : position; };
  PlotAxis axis{.title = std::move(title), .low = value_at(low), .high = value_at(high), .log = log};
  for (const double position : round_numbers(low, high, log ? 1 : 0)) {
    axis.ticks.push_back({value_at(position), plain_number(value_at(position), 9)});
  }
  return axis;
}

double PlotAxis::share(double value) const {
  if (!(value > low)) return 0;
  return std::min(log ? std::log(value / low) / std::log(high / low) : (value - low) / (high - low), 1.0);
}

Plot::Plot(PlotAxis x, PlotAxis y) : x_(std::move(x)), y_(std::move(y)) {}

Point Plot::pixel(Point point) const {
  return {left + (x_.share(point.x) * (right - left)), bottom - (y_.share(point.y) * (bottom - top))};
}

void Plot::dot(Point point, std::string_view style, std::string_view tip) {
  const auto [x, y] = pixel(point);
  marks_ += fmt::format(R"(<circle class="{}" cx="{:.1f}" cy="{:.1f}" r="3"><title>{}</title></circle>)",
                        style, x, y, escaped(tip));
}

void Plot::path(Point point, std::string_view strokes, std::string_view style, std::string_view tip) {
  const auto [x, y] = pixel(point);
  marks_ += fmt::format(R"(<path class="{}" d="M{:.1f} {:.1f}{}"><title>{}</title></path>)", style, x, y,
                        strokes, escaped(tip));
}

void Plot::cross(Point point, std::string_view style, std::string_view tip) {
  path(point, "m-3 -3l6 6m0 -6l-6 6", style, tip);
}

void Plot::diamond(Point point, std::string_view style, std::string_view tip) {
  path(point, "m0 -4l4 4l-4 4l-4 -4z", style, tip);
}

void Plot::edge_mark(Point point, std::string_view style, std::string_view tip) {
  path(point, std::isnan(point.x) ? "m-2 0h9" : "m0 2v-9", style, tip);
}

void Plot::horizontal(double y, std::string_view style, std::string_view name) {
  line({{x_.low, y}, {x_.high, y}}, style);
  marks_ += label(fmt::format(R"(class="level" x="{}" y="{:.1f}")", right, pixel({.y = y}).y - 4), name, 30);
}

void Plot::vertical(double x, std::string_view style, std::string_view name) {
  line({{x, y_.low}, {x, y_.high}}, style);
  marks_ += label(fmt::format(R"svg(class="level" transform="translate({:.1f} {}) rotate(-90)")svg",
                              pixel({.x = x}).x - 4, top),
                  name, 30);
}

void Plot::line(const std::vector<Point>& points, std::string_view style) {
  marks_ += fmt::format(R"(<polyline class="{}" points=")", style);
  for (const Point& point : points) marks_ += fmt::format("{:.1f},{:.1f} ", pixel(point).x, pixel(point).y);
  marks_ += R"("/>)";
}

void Plot::area(const std::vector<std::vector<Point>>& outlines, std::string_view style) {
  marks_ += fmt::format(R"(<path class="{}" d=")", style);
  for (const std::vector<Point>& outline : outlines) {
    for (const Point& point : outline)
      marks_ += fmt::format("{}{:.1f} {:.1f}", &point == outline.data() ? 'M' : ' ', pixel(point).x,
                            pixel(point).y);
    marks_ += 'z';
  }
  marks_ += R"("/>)";
}

void Plot::text(Point point, std::string_view style, std::string_view words) {
  const auto [x, y] = pixel(point);
  marks_ += label(fmt::format(R"(class="{}" x="{:.1f}" y="{:.1f}")", style, x, y + 4), words, 30);
}

std::string Plot::svg() const {
  const std::size_t letters =
      std::max<std::size_t>(x_.log || x_.ticks.empty() ? 12 : 52 / x_.ticks.size(), 2);
  // Labels that would be cut short side by side are slanted, which takes more room below.
  const bool slanted = std::ranges::any_of(
      x_.ticks, [&](const auto& tick) { return shortened(tick.label, letters) != tick.label; });
  constexpr std::size_t most_slanted = 26;  // a label that has no code, in brackets
  constexpr double drop_per_letter = 5.6;
  std::size_t longest = 0;
  for (const auto& [at, text] : x_.ticks)
    longest = std::max(longest, std::min(letters_in(text), most_slanted));
  const double full_height =
      height + (slanted ? std::round(drop_per_letter * static_cast<double>(longest)) - 4 : 0);
  std::string svg = fmt::format(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{} against {}">)", width,
                                full_height, escaped(y_.title), escaped(x_.title));
  for (const auto& [at, text] : y_.ticks) {
    const double y = pixel({.y = at}).y;
    svg += fmt::format(R"(<path class="rule" d="M{} {:.1f}H{}"/>)", left, y, right);
    svg += label(fmt::format(R"(x="{}" y="{:.1f}" text-anchor="end")", left - 6, y + 4), text, 12);
  }
  for (const auto& [at, text] : x_.ticks) {
    const double x = pixel({.x = at}).x;
    svg += slanted
               ? label(fmt::format(R"svg(text-anchor="end" transform="translate({:.1f} {}) rotate(-55)")svg",
                                   x + 3, bottom + 10),
                       text, most_slanted)
               : label(fmt::format(R"(x="{:.1f}" y="{}")", x, bottom + 17), text, letters);
  }
  svg +=
      label(fmt::format(R"(class="name" x="{}" y="{}")", (left + right) / 2, full_height - 8), x_.title, 52);
  svg +=
      label(fmt::format(R"svg(class="name" transform="translate(12 {}) rotate(-90)")svg", (top + bottom) / 2),
            y_.title, 36);
  return svg + marks_ + "</svg>\n";
}

}  // namespace nninf
