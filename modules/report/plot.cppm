/// Small plots as inline SVG. The page's style sheet colours them by class.
module nninf.report:plot;

import nninf.standard;

namespace nninf {

/// Text that stays text in HTML, in an element or an attribute.
std::string escaped(std::string_view text);

struct Point {
  double x = 0;
  double y = 0;
};

struct PlotAxis {
  struct Tick {
    double at = 0;
    std::string label;
  };

  std::string title;
  double low = 0;
  double high = 1;
  bool log = false;
  std::vector<Tick> ticks;

  /// Spans `values`, with ticks at round numbers. Requires at least one value.
  static PlotAxis around(std::string title, const std::vector<double>& values, bool log = false);
  /// From 0 at `low` to 1 at `high`.
  [[nodiscard]] double share(double value) const;
};

class Plot {
 public:
  Plot(PlotAxis x, PlotAxis y);

  void dot(Point point, std::string_view style, std::string_view tip);
  void cross(Point point, std::string_view style, std::string_view tip);
  void diamond(Point point, std::string_view style, std::string_view tip);
  /// A short stroke at the edge, for a point that has NaN for its other coordinate.
  void edge_mark(Point point, std::string_view style, std::string_view tip);
  /// A named line across the whole plot.
  void horizontal(double y, std::string_view style, std::string_view name);
  void vertical(double x, std::string_view style, std::string_view name);
  /// The style "band" fills the outline.
  void line(const std::vector<Point>& points, std::string_view style);
  /// Closed outlines, as one shape.
  void area(const std::vector<std::vector<Point>>& outlines, std::string_view style);
  void text(Point point, std::string_view style, std::string_view words);
  [[nodiscard]] std::string svg() const;

 private:
  [[nodiscard]] Point pixel(Point point) const;
  /// `strokes` are SVG's relative commands, from `point`.
  void path(Point point, std::string_view strokes, std::string_view style, std::string_view tip);

  PlotAxis x_;
  PlotAxis y_;
  std::string marks_;
};

}  // namespace nninf
