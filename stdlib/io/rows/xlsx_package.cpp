#include "stdlib/io/rows/xlsx_package.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/limits.hpp"
#include "runtime/interrupt.hpp"

namespace accrue {
namespace {

constexpr std::size_t run_bytes = std::size_t{256} << 10U;
/// A tree can take sixteen times the room of its text.
constexpr std::size_t largest_tree_bytes = limits::unpacked_workbook_bytes / 16;

}  // namespace

XlsxPackage::XlsxPackage(const std::filesystem::path& file)
    : name(file.string()), archive_(zip_open(file.c_str(), ZIP_RDONLY, nullptr), zip_discard) {
  if (!archive_) throw damaged("it is cut short, or is not a whole zip archive");
}

Error XlsxPackage::damaged(std::string_view cause) const {
  return Error(fmt::format("{} is damaged: {}", name, cause), "Save or copy the workbook again.");
}

bool XlsxPackage::has(const std::string& part) const {
  return zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

std::string XlsxPackage::unpack(const std::string& part) {
  zip_stat_t stated;
  if (zip_stat(archive_.get(), part.c_str(), ZIP_FL_NOCASE, &stated) != 0) throw damaged("it lacks " + part);
  if (stated.size > limits::unpacked_workbook_bytes - unpacked_) {
    throw Error(
        fmt::format("{} unpacks to more than the {} bytes that can be read", name, limits::unpacked_workbook_bytes),
        "Save the sheet as CSV.");
  }
  unpacked_ += stated.size;
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> stream(zip_fopen_index(archive_.get(), stated.index, 0),
                                                                 zip_fclose);
  if (!stream) throw damaged(fmt::format("{}: {}", part, zip_strerror(archive_.get())));
  // Reading past the stated size finds a part that is larger, and makes libzip test the checksum.
  std::string bytes(stated.size + 1, '\0');
  std::size_t filled = 0;
  zip_int64_t count = 1;
  while (count > 0 && filled < bytes.size()) {
    stop_if_interrupted();
    count = zip_fread(stream.get(), &bytes[filled], std::min(run_bytes, bytes.size() - filled));
    if (count > 0) filled += static_cast<std::size_t>(count);
  }
  if (count < 0 || filled != stated.size) throw damaged(part + " cannot be unpacked");
  bytes.pop_back();
  return bytes;
}

void XlsxPackage::load(pugi::xml_document& document, std::string_view xml, const std::string& part) const {
  if (xml.size() > largest_tree_bytes) throw damaged(part + " has an element too large to be read");
  constexpr unsigned rules = pugi::parse_default | pugi::parse_fragment | pugi::parse_ws_pcdata_single;
  if (!document.load_buffer(xml.data(), xml.size(), rules)) throw damaged(part + " is not valid XML");
}

pugi::xml_document XlsxPackage::parse(const std::string& part) {
  pugi::xml_document document;
  load(document, unpack(part), part);
  return document;
}

void XlsxPackage::each_item(const std::string& part, std::string_view list, std::string_view item,
                            const std::function<void(pugi::xml_node)>& visit) {
  const std::string bytes = unpack(part);
  std::string_view xml = bytes;
  std::string_view tag;
  do {
    const std::size_t open = xml.find('<');
    if (open == std::string_view::npos) throw damaged(fmt::format("{} has no {}", part, list));
    xml.remove_prefix(open + 1);
    tag = xml.substr(0, xml.find_first_of(" \t\r\n/<>"));
  } while (tag.substr(tag.find(':') + 1) != list);
  const std::size_t start = xml.find('>');
  if (start != std::string_view::npos && xml[start - 1] == '/') return;
  const std::size_t end = xml.rfind(fmt::format("</{}", tag));
  if (end == std::string_view::npos || end < start) throw damaged(part + " is cut short");
  xml = xml.substr(start + 1, end - start - 1);

  const std::string closing = fmt::format("</{}{}>", tag.substr(0, tag.size() - list.size()), item);
  pugi::xml_document document;
  while (!xml.empty()) {
    stop_if_interrupted();
    const std::size_t cut = xml.find(closing, run_bytes);
    const std::string_view run = xml.substr(0, cut == std::string_view::npos ? cut : cut + closing.size());
    load(document, run, part);
    for (const pugi::xml_node node : document) {
      if (local_name(node.name()) == item) visit(node);
    }
    xml.remove_prefix(run.size());
  }
}

std::string_view local_name(const char* name) {
  const std::string_view whole = name;
  return whole.substr(whole.find(':') + 1);
}

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return local_name(child.name()) == name; });
}

}  // namespace accrue
