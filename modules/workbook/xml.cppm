/// XML, by local names: some programs write `x:row` where others write `row`.
module nninf.workbook:xml;

import nninf.standard;

namespace nninf {

struct XmlNode {
  enum class Kind : std::uint8_t { element, text, verbatim };

  Kind kind = Kind::element;
  std::string_view name{};
  std::string_view content{};  ///< as it is written; of an element, its attributes
  const XmlNode* first_child = nullptr;
  const XmlNode* next = nullptr;
};

/// A view into an `XmlDocument`. A missing element has no children, attributes or text.
class Element {
 public:
  explicit Element(const XmlNode* node = nullptr) : node_(node) {}

  explicit operator bool() const { return node_ != nullptr; }
  [[nodiscard]] Element child(std::string_view name) const;
  [[nodiscard]] std::vector<Element> children(std::string_view name) const;
  /// Empty if it is missing.
  [[nodiscard]] std::string attribute(std::string_view name) const;
  [[nodiscard]] std::string text() const;

 private:
  const XmlNode* node_;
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
