#include <algorithm>
#include <array>
#include <mutex>

#include "border.hpp"

using namespace h1fmt;
using namespace h1fmt::c;

struct h1fmt_slice {
  io::Slice slice;
  /// The strings of the sites that were handed out, each with a null after it.
  mutable std::once_flag has_sites;
  mutable io::Sites sites;
};

namespace {

constexpr std::array kSiteTexts = {&io::Sites::contigs, &io::Sites::ids, &io::Sites::refs,
                                   &io::Sites::alts};

io::Sites terminated(io::Sites sites) {
  for (const auto column : kSiteTexts) {
    StringList list;
    for (size_t i = 0; i < sites.positions.size(); ++i) {
      list.add((sites.*column)[i]);
      list.ends.back() = (list.text += '\0').size();
    }
    sites.*column = std::move(list);
  }
  return sites;
}

io::RegionChoice regions_of(const char* text) {
  return text ? io::RegionChoice{{text}} : io::RegionChoice();
}

h1fmt_field_shape shape_of(const io::FieldInfo& field, const io::Shape& all) {
  const bool is_per_sample = field.place == io::FieldInfo::kFormat;
  return {static_cast<h1fmt_type>(field.type), is_per_sample, field.is_list,
          all.records * (is_per_sample ? all.samples : 1), field.width};
}

}  // namespace

h1fmt_status h1fmt_open(const char* path, const char* const* options, h1fmt_file** file) {
  return hand_out(
      file, [&] { return io::Dataset(given(path), options_of(options), io::current_context()); });
}

void h1fmt_close(h1fmt_file* file) { delete file; }

h1fmt_status h1fmt_samples(const h1fmt_file* file, h1fmt_strings** names) {
  return hand_out(names, [&] { return given(file)->dataset.samples(); });
}

h1fmt_status h1fmt_carriers(const h1fmt_file* file, const char* allele,
                            h1fmt_strings** haplotypes) {
  return hand_out(haplotypes, [&] { return given(file)->dataset.carriers(given(allele)); });
}

h1fmt_status h1fmt_select(const h1fmt_file* file, const char* regions, const char* const* samples,
                          h1fmt_slice** slice) {
  return hand_out(slice, [&] {
    io::Query query;
    query.regions = regions_of(regions);
    if (samples) query.samples = strings_of(samples);
    return given(file)->dataset.select(query);
  });
}

void h1fmt_slice_free(h1fmt_slice* slice) { delete slice; }

h1fmt_shape h1fmt_slice_shape(const h1fmt_slice* slice) {
  if (!slice) return {};
  const io::Shape& shape = slice->slice.shape();
  return {shape.records, shape.samples, shape.ploidy,
          shape.alleles, shape.rows,    slice->slice.pieces()};
}

h1fmt_status h1fmt_piece(const h1fmt_slice* slice, size_t number, h1fmt_slice** piece) {
  return hand_out(piece, [&] { return given(slice)->slice.piece(number); });
}

h1fmt_status h1fmt_sites(const h1fmt_slice* slice, h1fmt_site* out, size_t size) {
  return guarded([&] {
    if (size != given(slice)->slice.shape().records) misuse("the array needs a site a record");
    std::call_once(slice->has_sites, [&] { slice->sites = terminated(slice->slice.sites()); });
    const io::Sites& sites = slice->sites;
    size_t i = 0;
    for (h1fmt_site& site : array_of(out, size)) {
      site = {sites.contigs[i].data(), sites.positions[i], sites.ids[i].data(),
              sites.refs[i].data(), sites.alts[i].data()};
      ++i;
    }
  });
}

h1fmt_status h1fmt_genotypes(const h1fmt_slice* slice, int8_t* out, size_t size) {
  return guarded([&] { given(slice)->slice.genotypes(array_of(out, size)); });
}

h1fmt_status h1fmt_genotypes32(const h1fmt_slice* slice, int32_t* out, size_t size) {
  return guarded([&] { given(slice)->slice.genotypes(array_of(out, size)); });
}

h1fmt_status h1fmt_dosages(const h1fmt_slice* slice, int32_t* out, size_t size) {
  return guarded([&] { given(slice)->slice.dosages(array_of(out, size)); });
}

h1fmt_status h1fmt_phases(const h1fmt_slice* slice, uint8_t* out, size_t size) {
  return guarded([&] { given(slice)->slice.phases(array_of(out, size)); });
}

h1fmt_status h1fmt_rows(const h1fmt_slice* slice, uint64_t* starts, size_t starts_size,
                        uint32_t* columns, size_t columns_size) {
  return guarded([&] {
    if (starts_size != given(slice)->slice.shape().rows + 1)
      misuse("starts needs rows + 1 entries");
    const io::SparseRows rows = slice->slice.rows();
    std::ranges::copy(rows.starts, given(starts));
    if (!columns) return;
    if (columns_size != rows.columns.size()) misuse("columns needs as many entries as starts says");
    std::ranges::copy(rows.columns, columns);
  });
}

h1fmt_status h1fmt_describe_field(const h1fmt_slice* slice, const char* name,
                                  h1fmt_field_shape* shape) {
  return guarded([&] {
    const io::FieldInfo field = given(slice)->slice.field(given(name));
    *given(shape) = shape_of(field, slice->slice.shape());
  });
}

h1fmt_status h1fmt_fit_field(const h1fmt_slice* slice, const char* name, size_t width, double* out,
                             size_t size, h1fmt_field_shape* shape) {
  return guarded([&] {
    const io::Slice& chosen = given(slice)->slice;
    const io::FieldInfo field = chosen.fit(chosen.field(given(name)), width, array_of(out, size));
    *given(shape) = shape_of(field, chosen.shape());
  });
}

h1fmt_status h1fmt_field(const h1fmt_slice* slice, const char* name, size_t width, double* out,
                         size_t size, size_t* longest) {
  return guarded([&] {
    const io::FieldInfo field = given(slice)->slice.field(given(name));
    const size_t found = slice->slice.numbers(field, width, array_of(out, size));
    if (longest) *longest = found;
  });
}

h1fmt_status h1fmt_field_text(const h1fmt_slice* slice, const char* name, h1fmt_strings** cells) {
  return hand_out(cells, [&] {
    const StringList texts = given(slice)->slice.texts(given(slice)->slice.field(given(name)));
    std::vector<std::string> items(texts.size());
    for (size_t i = 0; i < items.size(); ++i) items[i] = texts[i];
    return items;
  });
}

h1fmt_status h1fmt_paths(const h1fmt_file* file, h1fmt_strings** names) {
  return hand_out(names, [&] { return given(file)->dataset.paths(); });
}

h1fmt_status h1fmt_steps(const h1fmt_file* file, const char* path, const char* region,
                         h1fmt_strings** steps) {
  return hand_out(steps,
                  [&] { return given(file)->dataset.steps(given(path), regions_of(region)); });
}

h1fmt_status h1fmt_sequence(const h1fmt_file* file, const char* path, const char* region,
                            const char* reference, h1fmt_strings** bases) {
  return hand_out(bases, [&] {
    std::vector<std::string> one;
    one.push_back(
        given(file)->dataset.sequence(given(path), regions_of(region), reference ? reference : ""));
    return one;
  });
}
