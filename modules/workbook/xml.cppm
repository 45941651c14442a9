/// XML, by local names: some programs write `x:row` where others write `row`.
module nninf.workbook:xml;

import nninf.standard;

namespace nninf {

/// A view into an `XmlDocument`. A missing element has no children, attributes or text.
class Element {
 public:
  explicit Element(const void* node = nullptr) : node_(node) {}

  explicit operator bool() const { return node_ != nullptr; }
  [[nodiscard]] Element child(std::string_view name) const;
  [[nodiscard]] std::vector<Element> children(std::string_view name) const;
  /// Empty if it is missing.
  [[nodiscard]] std::string_view attribute(std::string_view name) const;
  [[nodiscard]] std::string text() const;

 private:
  const void* node_;  // the parser's, whose header stays out of this interface
};

class XmlDocument {
 public:
  /// Throws if the bytes are not well formed, or past a limit.
  explicit XmlDocument(std::string_view bytes);

  [[nodiscard]] Element root() const { return root_; }

 private:
  std::shared_ptr<void> storage_;
  Element root_;
};

}  // namespace nninf
