#include "h1fmt/matrix_reader.hpp"

#include "blocks/block_state.hpp"

namespace h1fmt {

MatrixReader::MatrixReader(const std::string& path, const Limits& limits)
    : MatrixReader(Container(open_file(path), limits)) {}

bool MatrixReader::holds_matrix(const Container& container) {
  return container.header().kind == FileKind::kMatrix || container.find("SMPL") != nullptr;
}

MatrixReader::MatrixReader(Container container) : container_(std::move(container)) {
  const Limits& limits = container_.limits();
  const SectionEntry& names = container_.require("SMPL");
  const SectionEntry& index = container_.require("INDX");
  container_.find("HEAD");  // Throws if there are two.
  // A block starts with its stripes, if it has any, and else with its BLCK section.
  bool awaits_head = false;
  for (const SectionEntry& entry : container_.sections()) {
    const bool is_stripe = is_of_stripe(entry.type), is_head = entry.type == "BLCK";
    const bool is_part = !is_stripe && part_of(entry.type) < kPartCount,
               is_header = entry.type == "HEAD";
    if (!(is_stripe || is_head || is_part || is_header) || !entry.known()) continue;
    if (entry.offset < names.offset || entry.offset > index.offset ||
        (is_part && (sections_.empty() || awaits_head)) || (is_header && !sections_.empty())) {
      container_.blame(entry, [] { corrupt("section-order", "the section is out of order"); });
    }
    if ((is_stripe || is_head) && !awaits_head) sections_.emplace_back();
    if (!is_header) sections_.back().push_back(&entry);
    awaits_head = is_stripe;
  }
  if (awaits_head)
    container_.blame(index, [] { corrupt("section-order", "a stripe has no block"); });
  samples_ =
      container_.decode(names, [&](const auto& payload) { return read_samples(payload, limits); });
  container_.decode(index, [&](const auto& payload) {
    if (index.offset < names.offset) corrupt("section-order", "the section is out of order");
    index_ = read_index(payload, limits);
    if (index_.size() != sections_.size()) corrupt("index", "the index does not list every block");
  });
}

MatrixHeader MatrixReader::header() const {
  MatrixHeader header{samples_};
  if (const SectionEntry* text = container_.find("HEAD")) {
    container_.decode(*text, [&](const auto& payload) { read_header_text(payload, header); });
  }
  return header;
}

Block MatrixReader::block(size_t number) const {
  if (number >= index_.size()) misuse("the file has no such block");
  std::vector<std::string_view> types;
  for (const SectionEntry* entry : sections_[number]) types.push_back(entry->type);
  // The copy of the container keeps the entries alive, so a block may outlive its reader.
  auto loader = [container = container_, entries = sections_[number]](
                    size_t place, const auto& parse) { container.decode(*entries[place], parse); };
  return Block(std::make_unique<Block::State>(index_[number], types, std::move(loader),
                                              samples_.size(), container_.limits()));
}

EncodedBlock MatrixReader::encoded_block(size_t number) const {
  block(number).text_hash();  // Checks the block's first section against the index.
  EncodedBlock encoded{.summary = index_[number], .samples = samples_.size()};
  for (const SectionEntry* entry : sections_[number]) {
    encoded.sections.push_back(container_.read(*entry));
  }
  return encoded;
}

}  // namespace h1fmt
