// Mutates .h1m and .h2p files behind their checksums and compression. The results are ordinary
// files, so `h1` can be run on a finding.
#include <algorithm>
#include <random>

#include "base/bytes.hpp"
#include "container/framing.hpp"
#include "entropy/byte_codecs.hpp"
#include "harness.hpp"

extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t max_size);

namespace fuzz {
namespace {

using Random = std::minstd_rand;

void mutate_bytes(std::string& bytes, Random& random) {
  const size_t size = bytes.size();
  if (size > 0 && random() % 4 == 0) {
    // Most fields are varints, and what breaks a reader is a neighbour or an extreme.
    const size_t at = random() % size;
    const uint64_t near = random() % 3 - 1;
    std::string number;
    put_varint(number, near + (random() % 2 ? bytes[at] & 0x7f : uint64_t{2} << random() % 64));
    bytes.replace(at, 1, number);
    return;
  }
  // Lengths stand before most parts, so a change of size seldom gets far.
  bytes.resize(size == 0 || random() % 3 == 0 ? size + 32 : size);
  bytes.resize(LLVMFuzzerMutate(reinterpret_cast<uint8_t*>(bytes.data()), size, bytes.size()));
}

/// A table starts with its plan, which has a length and may be compressed. Returns whether the
/// payload is a table.
template <class Change>
bool rewrite_plan(std::string& payload, Change change) {
  return accepts([&] {
    ByteReader in(payload);
    const uint64_t size = in.varint();
    const auto codec = static_cast<Codec>(in.byte());
    std::string plan = expand(in.string(), codec, size, kLimits), table;
    change(plan);
    put_varint(table, plan.size());
    put_fixed(table, static_cast<uint8_t>(Codec::kStored), 1);
    put_string(table, plan);
    payload = table.append(in.rest());
  });
}

/// Lays the content open to mutation, and spares every later run the time to decode it.
void decompress(Section& section) {
  accepts([&] {
    std::string payload = section.unpack(kLimits);
    rewrite_plan(payload, [](std::string&) {});
    section = Section::pack(section.type, std::move(payload));
  });
}

void mutate_section(Section& section, Random& random) {
  const auto change = [&](std::string& bytes) { mutate_bytes(bytes, random); };
  if (section.codec != Codec::kStored) return change(section.stored);
  if (random() % 2 == 0 || !rewrite_plan(section.stored, change)) change(section.stored);
  section.raw_size = section.stored.size();
}

/// Repairs the checksums of the headers, sections and trailer that lie where they should.
void reseal(std::string& file) {
  const auto seal = [&](size_t at, unsigned width, size_t from, size_t length) {
    std::string check;
    put_fixed(check, checksum(std::string_view(file).substr(from, length)), width);
    file.replace(at, width, check);
  };
  if (file.size() < kFileHeaderSize + kTrailerSize) return;
  const size_t trailer = file.size() - kTrailerSize;
  seal(12, 4, 0, 12);
  seal(trailer + 8, 4, trailer, 8);
  for (size_t at = kFileHeaderSize; at + kSectionHeaderSize <= trailer;) {
    const size_t size = ByteReader(std::string_view(file).substr(at + 8)).fixed(4);
    seal(at + 16, 8, at + kSectionHeaderSize, size);
    seal(at + 24, 4, at, 24);
    at += kSectionHeaderSize + size;
  }
}

struct File {
  explicit File(std::string_view bytes) {
    accepts([&] {
      const Salvage salvage = salvage_sections(open_memory(std::string(bytes)), kLimits);
      header = salvage.header.value_or(header);
      for (const SectionEntry& entry : salvage.sections) sections.push_back(salvage.read(entry));
    });
  }

  std::string bytes() const {
    StringSink sink;
    ContainerWriter writer(sink, header);
    for (const Section& section : sections) writer.add(section);
    writer.finish();
    return std::move(sink.bytes);
  }

  FileHeader header;
  std::vector<Section> sections;
};

std::string mutate(std::string bytes, Random& random) {
  File file(random() % kRawMutationOdds == 0 ? "" : bytes);
  std::vector<Section>& sections = file.sections;
  if (sections.empty()) {
    mutate_bytes(bytes, random);
    if (random() % 4 != 0) reseal(bytes);
    return bytes;
  }
  if (random() % 16 != 0) std::ranges::for_each(sections, decompress);
  const auto any = [&] { return sections.begin() + random() % sections.size(); };
  switch (random() % 32) {
    case 0:
      sections.erase(any());
      break;
    case 1:
      sections.insert(any(), Section(*any()));
      break;
    case 2:
      std::iter_swap(any(), any());
      break;
    default:
      mutate_section(*any(), random);
  }
  return file.bytes();
}

}  // namespace
}  // namespace fuzz

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t max_size,
                                          unsigned seed) {
  fuzz::Random random(seed);
  return fuzz::mutate(std::string(fuzz::as_text(data, size)), random)
      .copy(reinterpret_cast<char*>(data), max_size);
}

/// Gives one file the other's section of some type.
extern "C" size_t LLVMFuzzerCustomCrossOver(const uint8_t* first, size_t first_size,
                                            const uint8_t* second, size_t second_size, uint8_t* out,
                                            size_t max_size, unsigned seed) {
  fuzz::File file(fuzz::as_text(first, first_size)), donor(fuzz::as_text(second, second_size));
  if (donor.sections.empty()) return 0;
  const h1fmt::Section& gift = donor.sections[seed % donor.sections.size()];
  const auto place = std::ranges::find(file.sections, gift.type, &h1fmt::Section::type);
  (place == file.sections.end() ? file.sections.emplace_back() : *place) = gift;
  return file.bytes().copy(reinterpret_cast<char*>(out), max_size);
}
