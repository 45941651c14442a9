/// The standard names that interface units use: a stand-in for `import std;`, which this toolchain lacks.
///
/// An interface unit that included a header itself would store a copy of it, and every importer would have
/// to merge all the copies, which is slow. Only GCC gets the operators: it needs them, and Clang then
/// rejects the headers' friend declarations. Implementation units include as usual.
module;

#include <array>
#include <chrono>
#include <cmath>
#include <compare>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <future>
#include <initializer_list>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <new>
#include <optional>
#include <set>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <typeinfo>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>
#ifndef __EMSCRIPTEN__
#include <stop_token>
#endif

export module nninf.standard;

// NOLINTBEGIN(misc-unused-using-decls): importers use them
export using ::operator new;

export namespace std {

using std::int64_t, std::size_t, std::uint32_t, std::uint64_t, std::uint8_t;

using std::array, std::deque, std::map, std::set, std::unordered_map, std::vector;
using std::condition_variable, std::mutex, std::recursive_mutex, std::unique_lock;
using std::function, std::shared_ptr, std::unique_ptr, std::weak_ptr;
using std::initializer_list, std::span, std::string, std::string_view;
using std::is_floating_point_v, std::is_integral_v;
using std::nullopt_t, std::optional, std::pair, std::variant;
using std::numeric_limits, std::runtime_error;

#ifndef __EMSCRIPTEN__
using std::future, std::stop_token;
#endif

using std::exp, std::move;

namespace chrono {
using std::chrono::milliseconds, std::chrono::steady_clock;
}

}  // namespace std

#ifndef __clang__
export using ::operator delete;

export namespace std {
using std::get, std::partial_ordering, std::strong_ordering, std::tuple_element, std::tuple_size,
    std::type_info;
using std::operator==, std::operator<=>, std::operator<, std::operator+, std::operator-;
}  // namespace std

export namespace __gnu_cxx {
using __gnu_cxx::operator==, __gnu_cxx::operator<=>, __gnu_cxx::operator+, __gnu_cxx::operator-;
}
#endif
// NOLINTEND(misc-unused-using-decls)
