#include "h1fmt/matrix_reader.hpp"

namespace h1fmt {

TextCheck::TextCheck(Block& block, std::string file)
    : expected_(block.text_hash()),
      place_(block.contig(0) + ":" + std::to_string(block.position(0))),
      file_(std::move(file)),
      hashes_(8 * block.size(), '\0'),
      left_(block.size()) {}

void TextCheck::add(size_t first, std::span<const Record> records) {
  char* next = hashes_.data() + 8 * first;
  for (const Record& record : records) {
    for (unsigned i = 0; i < 8; ++i) *next++ = static_cast<char>(record.text_hash >> (8 * i));
  }
  if (records.empty() || (left_ -= records.size()) > 0 || checksum(hashes_) == expected_) return;
  Error error(ErrorKind::kCorrupt,
              "the text of the block at " + place_ + " does not match its hash", "text-hash");
  if (!file_.empty()) error.name_file(file_);
  throw Error(error);
}

}  // namespace h1fmt
