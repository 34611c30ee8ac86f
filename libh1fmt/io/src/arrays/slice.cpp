#include "arrays/slice.hpp"

#include <atomic>

namespace h1fmt::io {

std::vector<std::string> Slice::samples() const {
  const std::vector<std::string>& all = origin_->matrix->reader.samples();
  if (!origin_->samples) return all;
  std::vector<std::string> names;
  names.reserve(shape_.samples);
  for (const uint32_t sample : *origin_->samples) names.push_back(all[sample]);
  return names;
}

Slice Slice::piece(size_t number) const {
  if (number >= pieces_.size()) misuse("the slice has no such piece");
  Slice part;
  part.origin_ = origin_;
  part.pieces_ = {pieces_[number]};
  part.shape_ = shape_;
  part.shape_.records = pieces_[number]->records;
  part.shape_.rows = pieces_[number]->rows;
  return part;
}

size_t Slice::block_of(size_t piece) const {
  if (piece >= pieces_.size()) misuse("the slice has no such piece");
  return pieces_[piece]->block;
}

Sites Slice::sites(const Context& context) const {
  Sites all;
  const auto read = [](Block& block, const Piece& piece, size_t) {
    Sites sites;
    for (size_t i = 0; i < piece.records; ++i) {
      const size_t record = piece.record(i);
      sites.contigs.add(block.contig(record));
      sites.positions.push_back(block.position(record));
      sites.ids.add(block.id(record));
      sites.refs.add(block.ref(record));
      sites.alts.add(block.alt(record));
    }
    return sites;
  };
  for_each_piece(context, read, [&](const Sites& sites) {
    all.positions.insert(all.positions.end(), sites.positions.begin(), sites.positions.end());
    for (const auto column : {&Sites::contigs, &Sites::ids, &Sites::refs, &Sites::alts}) {
      for (size_t i = 0; i < sites.positions.size(); ++i) (all.*column).add((sites.*column)[i]);
    }
  });
  return all;
}

template <class Entry, class Fill>
void Slice::fill_calls(std::span<Entry> out, size_t per_sample, const Context& context,
                       Fill fill) const {
  const size_t width = shape_.samples * per_sample;
  require_size(out.size(), shape_.records * width);
  if (out.empty()) return;
  const auto read = [&](Block& block, const Piece& piece, size_t first) {
    for (size_t i = 0; i < piece.records; ++i) {
      fill(block.genotypes(piece.record(i)), out.subspan((first + i) * width, width));
    }
    return true;
  };
  for_each_piece(context, read, [](bool) {});
}

template <class Integer>
void Slice::genotypes(std::span<Integer> out, const Context& context) const {
  fill_calls(out, shape_.ploidy, context, [&](const Genotypes& calls, std::span<Integer> line) {
    origin_->dense.alleles(calls, shape_.ploidy, line);
  });
}

template <class Integer>
void Slice::dosages(std::span<Integer> out, const Context& context) const {
  fill_calls(out, 1, context, [&](const Genotypes& calls, std::span<Integer> line) {
    origin_->dense.dosages(calls, line);
  });
}

void Slice::phases(std::span<uint8_t> out, const Context& context) const {
  fill_calls(out, 1, context, [&](const Genotypes& calls, std::span<uint8_t> line) {
    origin_->dense.phases(calls, line);
  });
}

template void Slice::genotypes(std::span<int8_t>, const Context&) const;
template void Slice::genotypes(std::span<int16_t>, const Context&) const;
template void Slice::genotypes(std::span<int32_t>, const Context&) const;
template void Slice::dosages(std::span<int8_t>, const Context&) const;
template void Slice::dosages(std::span<int16_t>, const Context&) const;
template void Slice::dosages(std::span<int32_t>, const Context&) const;

bool Slice::has_mixed_ploidy(const Context& context) const {
  std::atomic<bool> is_mixed = false;
  const auto look = [&](Block& block, const Piece& piece, size_t) {
    for (size_t i = 0; i < piece.records && !is_mixed; ++i) {
      const size_t record = piece.record(i), ploidy = block.ploidy(record);
      if (ploidy == 0 || (ploidy == shape_.ploidy && block.absent_count(record) == 0)) continue;
      const Genotypes calls = block.genotypes(record);
      std::vector<int32_t> line(shape_.samples * shape_.ploidy);
      origin_->dense.alleles(calls, shape_.ploidy, std::span(line));
      if (std::ranges::count(line, kAbsentEntry) > 0) is_mixed = true;
    }
    return true;
  };
  for_each_piece(context, look, [](bool) {});
  return is_mixed;
}

const UsedKeys& Slice::keys(const Context& context) const {
  const ContextScope scope(context);
  std::call_once(origin_->has_keys,
                 [&] { origin_->keys = used_keys(origin_->matrix->reader, origin_->regions); });
  return origin_->keys;
}

SparseRows Slice::rows(const Context& context) const {
  SparseRows all;
  const auto read = [&](Block& block, const Piece& piece, size_t) {
    SparseRows rows;
    for (size_t i = 0; i < piece.records; ++i) {
      const Genotypes calls = block.genotypes(piece.record(i));
      for (uint32_t allele = 0; allele < calls.alleles.size(); ++allele) {
        origin_->dense.append_carriers(calls, allele, shape_.ploidy, rows.columns);
        rows.starts.push_back(rows.columns.size());
      }
    }
    return rows;
  };
  for_each_piece(context, read, [&](const SparseRows& rows) {
    for (const uint64_t end : std::span(rows.starts).subspan(1)) {
      all.starts.push_back(all.columns.size() + end);
    }
    all.columns.insert(all.columns.end(), rows.columns.begin(), rows.columns.end());
  });
  return all;
}

}  // namespace h1fmt::io
