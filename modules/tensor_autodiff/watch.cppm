/// Stopping a long computation, and hearing how far it has come. The products and factorisations that all
/// such work is made of each pass a checkpoint, so no function between needs to know.
export module nninf.tensor_autodiff:watch;

import nninf.standard;

export namespace nninf {

/// Hears that so many steps of so many are done.
using Progress = std::function<void(std::size_t done, std::size_t total)>;

/// Either may be empty.
struct Watcher {
  std::function<bool()> should_stop{};  ///< once true, it must stay so
  Progress progress{};
};

/// Has `watcher`, which may be null, follow this thread's work while it lives.
class Watching {
 public:
  explicit Watching(const Watcher* watcher);
  Watching(const Watching&) = delete;
  Watching& operator=(const Watching&) = delete;
  ~Watching();

 private:
  const Watcher* outer_;
};

/// Throws `Error::Kind::stopped` if the watcher says so.
void checkpoint();
void note_progress(std::size_t done, std::size_t total);

}  // namespace nninf
