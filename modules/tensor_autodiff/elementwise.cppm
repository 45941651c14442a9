/// Vectorised loops over equally long spans.
export module nninf.tensor_autodiff:elementwise;

import nninf.standard;

export namespace nninf {

double dot(std::span<const double> a, std::span<const double> b);
double squared_distance(std::span<const double> a, std::span<const double> b);
/// y += scale · x.
void add_scaled(std::span<double> y, double scale, std::span<const double> x);
/// Sine and cosine of each angle. Either output may be `angles` itself.
void sine_and_cosine(std::span<const double> angles, std::span<double> sines, std::span<double> cosines);
/// Replaces each x by √max(x, 0).
void take_roots(std::span<double> values);
/// Replaces each x by exp(x).
void exponentiate(std::span<double> values);

}  // namespace nninf
