// The part of XML that workbooks use: elements, attributes, text, and the predefined and numeric entities.
module;

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.workbook;

import nninf.error;
import nninf.text;
import :archive;
import :xml;

namespace nninf {
namespace {

constexpr std::size_t max_xml_depth = 64;
constexpr std::size_t max_xml_tags = 8'000'000;
constexpr std::string_view xml_spaces = " \t\r\n";

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

/// Takes what comes before `end`, and drops that.
std::string_view take_until(std::string_view& text, std::string_view end) {
  const std::size_t at = text.find(end);
  if (at == std::string_view::npos) refuse_as_damaged("a tag never closes");
  return std::exchange(text, text.substr(at + end.size())).substr(0, at);
}

void skip_spaces(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(xml_spaces), text.size()));
}

std::string_view take_name(std::string_view& text) {
  const std::string_view name = text.substr(0, text.find_first_of(" \t\r\n=/<>\"'"));
  if (name.empty()) refuse_as_damaged(text.empty() ? "a tag never closes" : "a tag is malformed");
  text.remove_prefix(name.size());
  skip_spaces(text);
  return name;
}

/// Its name, and its value as it is written.
std::pair<std::string_view, std::string_view> take_attribute(std::string_view& text) {
  const std::string_view name = take_name(text);
  const bool has_value = text.starts_with('=');
  text.remove_prefix(has_value ? 1 : 0);
  skip_spaces(text);
  if (!has_value || !(text.starts_with('"') || text.starts_with('\'')))
    refuse_as_damaged("a tag is malformed");
  const std::string_view quote = std::exchange(text, text.substr(1)).substr(0, 1);
  const std::string_view value = take_until(text, quote);
  skip_spaces(text);
  return {name, value};
}

/// Of what stands between & and ;. Empty if it is no entity.
std::string entity_text(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> predefined{
      {{"lt", "<"}, {"gt", ">"}, {"amp", "&"}, {"quot", "\""}, {"apos", "'"}}};
  for (const auto& [known, text] : predefined) {
    if (name == known) return text;
  }
  if (!name.starts_with('#')) return "";
  const bool is_hexadecimal = name.starts_with("#x");
  name.remove_prefix(is_hexadecimal ? 2 : 1);
  std::uint32_t code = 0;
  const char* const end = name.data() + name.size();
  if (std::from_chars(name.data(), end, code, is_hexadecimal ? 16 : 10).ptr != end || code == 0 ||
      code > 0x10FFFF)
    refuse_as_damaged("in its XML, a character's number is not valid");
  if (code < 0x10000) return from_utf16(std::array{static_cast<char16_t>(code)});
  return from_utf16(std::array{static_cast<char16_t>(0xD7C0 + (code >> 10U)),
                               static_cast<char16_t>(0xDC00 + (code & 0x3FFU))});
}

std::string without_entities(std::string_view text) {
  constexpr std::size_t longest_entity = 12;
  std::string plain;
  for (std::size_t at = 0; (at = text.find('&')) != std::string_view::npos;) {
    plain += text.substr(0, at);
    text.remove_prefix(at + 1);
    const std::size_t end = text.substr(0, longest_entity).find(';');
    const std::string entity = end == std::string_view::npos ? "" : entity_text(text.substr(0, end));
    plain += entity.empty() ? "&" : entity;
    text.remove_prefix(entity.empty() ? 0 : end + 1);
  }
  return plain += text;
}

/// Reads a start tag from after its `<`, and returns whether the element goes on.
bool read_start_tag(std::string_view& text, XmlNode& node) {
  node.name = take_name(text);
  node.content = text;
  while (!text.starts_with('>') && !text.starts_with("/>")) take_attribute(text);
  node.content.remove_suffix(text.size());
  return take_until(text, ">").empty();
}

/// The first node stands for the document.
std::deque<XmlNode> parsed_xml(std::string_view text) {
  struct Open {
    XmlNode* node;
    const XmlNode** end_of_children;
  };
  std::deque<XmlNode> nodes(1);
  std::vector<Open> open{{&nodes.front(), &nodes.front().first_child}};
  const auto add = [&](XmlNode::Kind kind, std::string_view content) -> XmlNode& {
    XmlNode& node = nodes.emplace_back(XmlNode{.kind = kind, .content = content});
    *std::exchange(open.back().end_of_children, &node.next) = &node;
    return node;
  };
  for (std::size_t tags = 0; text.find('<') != std::string_view::npos; ++tags) {
    if (tags == max_xml_tags)
      throw refusal(codes::too_large, "",
                    "a part of the workbook has more than 8,000,000 tags; save the sheet as CSV");
    const std::string_view before = take_until(text, "<");
    if (open.size() > 1 && before.find_first_not_of(xml_spaces) != std::string_view::npos)
      add(XmlNode::Kind::text, before);
    if (text.starts_with("!--")) {
      take_until(text = text.substr(3), "-->");
    } else if (constexpr std::string_view start = "![CDATA["; text.starts_with(start)) {
      add(XmlNode::Kind::verbatim, take_until(text = text.substr(start.size()), "]]>"));
    } else if (text.starts_with('?')) {
      take_until(text = text.substr(1), "?>");
    } else if (text.starts_with('!')) {
      refuse_as_damaged("it declares a document type");
    } else if (text.starts_with('/')) {
      if (take_name(text = text.substr(1)) != open.back().node->name || !take_until(text, ">").empty())
        refuse_as_damaged("in its XML, a tag closes that is not open");
      open.pop_back();
    } else if (XmlNode& node = add(XmlNode::Kind::element, {}); read_start_tag(text, node)) {
      if (open.size() > max_xml_depth) refuse_as_damaged("its tags nest too deeply");
      open.push_back({&node, &node.first_child});
    }
  }
  if (open.size() > 1) refuse_as_damaged("in its XML, an element never ends");
  return nodes;
}

const XmlNode* first_child(const XmlNode* node) { return node != nullptr ? node->first_child : nullptr; }

}  // namespace

Element Element::child(std::string_view name) const {
  const XmlNode* node = first_child(node_);
  while (node != nullptr && local_name(node->name) != name) node = node->next;
  return Element(node);
}

std::vector<Element> Element::children(std::string_view name) const {
  std::vector<Element> found;
  for (const XmlNode* node = first_child(node_); node != nullptr; node = node->next) {
    if (local_name(node->name) == name) found.emplace_back(node);
  }
  return found;
}

std::string Element::attribute(std::string_view name) const {
  if (node_ == nullptr || node_->kind != XmlNode::Kind::element) return {};
  for (std::string_view rest = node_->content; !rest.empty();) {
    if (const auto [own, value] = take_attribute(rest); local_name(own) == name)
      return without_entities(value);
  }
  return {};
}

std::string Element::text() const {
  std::string text;
  for (const XmlNode* node = first_child(node_); node != nullptr; node = node->next) {
    if (node->kind == XmlNode::Kind::text) text += without_entities(node->content);
    if (node->kind == XmlNode::Kind::verbatim) text += node->content;
  }
  // Text that is only spaces has no node.
  return text.empty() && attribute("space") == "preserve" ? " " : text;
}

XmlDocument::XmlDocument(std::string_view bytes) {
  const auto storage = std::make_shared<std::pair<std::string, std::deque<XmlNode>>>();
  storage->first = to_utf8(bytes);
  storage->second = parsed_xml(storage->first);
  storage_ = storage;
  root_ = Element(storage->second.front().first_child);
}

}  // namespace nninf
