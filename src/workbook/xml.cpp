module;

#include <boost/property_tree/detail/rapidxml.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

module nninf.workbook;

import nninf.error;
import nninf.text;
import :archive;
import :xml;

namespace nninf {
namespace {

namespace rapidxml = boost::property_tree::detail::rapidxml;
using Node = rapidxml::xml_node<char>;

constexpr std::size_t max_xml_depth = 64;
constexpr std::size_t max_xml_tags = 8'000'000;

/// The parser recurses, and keeps every node, so the limits are checked before it starts.
void check_shape(std::string_view text) {
  const auto skip_past = [&](std::string_view end) {
    const std::size_t at = text.find(end);
    if (at == std::string_view::npos) refuse_as_damaged("a tag never closes");
    text.remove_prefix(at + end.size());
  };
  std::size_t depth = 0;
  for (std::size_t tags = 0; text.find('<') != std::string_view::npos; ++tags) {
    if (tags == max_xml_tags)
      throw refusal(codes::too_large, "",
                    "a part of the workbook has more than 8,000,000 tags; save the sheet as CSV");
    skip_past("<");
    if (text.starts_with("!--")) {
      text.remove_prefix(3);
      skip_past("-->");
    } else if (text.starts_with("![CDATA[")) {
      skip_past("]]>");
    } else if (text.starts_with('?')) {
      text.remove_prefix(1);
      skip_past("?>");
    } else if (text.starts_with('!')) {
      refuse_as_damaged("it declares a document type");
    } else {
      const bool closes = text.starts_with('/');
      char last = '<';
      for (; !text.empty() && text.front() != '>'; text.remove_prefix(1)) {
        const bool opens_value = last == '=' && (text.front() == '"' || text.front() == '\'');
        if (opens_value) {
          text.remove_prefix(std::min(text.find(text.front(), 1), text.size() - 1));
        } else if (text.front() == '"' || text.front() == '\'' || text.front() == '<') {
          refuse_as_damaged("a tag is malformed");
        }
        if (text.front() > ' ') last = text.front();
      }
      if (closes && depth > 0) --depth;
      if (!closes && last != '/' && ++depth > max_xml_depth) refuse_as_damaged("its tags nest too deeply");
    }
  }
}

bool is_named(const rapidxml::xml_base<char>& item, std::string_view name) {
  const std::string_view full(item.name(), item.name_size());
  return full.substr(full.find(':') + 1) == name;
}

const Node* first_child(const void* node) {
  return node != nullptr ? static_cast<const Node*>(node)->first_node() : nullptr;
}

}  // namespace

Element Element::child(std::string_view name) const {
  const Node* node = first_child(node_);
  while (node != nullptr && !is_named(*node, name)) node = node->next_sibling();
  return Element(node);
}

std::vector<Element> Element::children(std::string_view name) const {
  std::vector<Element> found;
  for (const Node* node = first_child(node_); node != nullptr; node = node->next_sibling()) {
    if (is_named(*node, name)) found.emplace_back(node);
  }
  return found;
}

std::string_view Element::attribute(std::string_view name) const {
  if (node_ == nullptr) return {};
  for (const auto* item = static_cast<const Node*>(node_)->first_attribute(); item != nullptr;
       item = item->next_attribute()) {
    if (is_named(*item, name)) return {item->value(), item->value_size()};
  }
  return {};
}

std::string Element::text() const {
  std::string text;
  for (const Node* node = first_child(node_); node != nullptr; node = node->next_sibling()) {
    if (node->type() != rapidxml::node_element) text.append(node->value(), node->value_size());
  }
  // The parser drops text that is only spaces.
  return text.empty() && attribute("space") == "preserve" ? " " : text;
}

XmlDocument::XmlDocument(std::string_view bytes) {
  struct Storage {
    std::string text;
    rapidxml::xml_document<char> document;
  };
  const auto storage = std::make_shared<Storage>();
  storage->text = to_utf8(bytes);
  check_shape(storage->text);
  try {
    storage->document.parse<rapidxml::parse_validate_closing_tags>(storage->text.data());
  } catch (const rapidxml::parse_error& error) {
    refuse_as_damaged(std::string("in its XML, ") + error.what());
  }
  storage_ = storage;
  root_ = Element(storage->document.first_node());
}

}  // namespace nninf
