// h1fmt._core: the calls of h1fmt::io, one for one. _core.pyi gives their types.
#include <htslib/hfile.h>
#include <nanobind/ndarray.h>

#include "border.hpp"
#include "h1fmt/edit.hpp"
#include "h1fmt/io/array_writer.hpp"
#include "h1fmt/io/check.hpp"
#include "h1fmt/io/dataset.hpp"
#include "h1fmt/vcf_header.hpp"
#include "h1fmt/version.hpp"

namespace h1fmt::python {
namespace {

using io::Dataset;
using io::FieldInfo;
using io::Slice;

template <class Entry>
using Array = nb::ndarray<Entry, nb::c_contig, nb::device::cpu>;

template <class Entry>
std::span<Entry> span_of(const Array<Entry>& array) {
  return {array.data(), array.size()};
}

/// The array takes the vector over.
template <class Entry>
nb::object to_array(std::vector<Entry> entries) {
  entries.reserve(1);  // NumPy wants an address even for nothing.
  auto* const held = new std::vector<Entry>(std::move(entries));
  const nb::capsule owner(
      held, [](void* vector) noexcept { delete static_cast<std::vector<Entry>*>(vector); });
  return nb::cast(nb::ndarray<nb::numpy, Entry>(held->data(), {held->size()}, owner));
}

/// From names and values in turn.
io::ConvertOptions options_of(nb::handle words) {
  return released([texts = texts_of(words)] {
    io::ConvertOptions options;
    for (size_t i = 0; i + 1 < texts.size(); i += 2) options.set(texts[i], texts[i + 1]);
    return options;
  });
}

template <class Integer>
void declare_calls(nb::class_<Slice>& slice) {
  const auto out = nb::arg("out").noconvert();
  slice.def(
      "genotypes",
      [](const Slice& self, const Array<Integer>& array) {
        run_released([&] { self.genotypes(span_of(array)); });
      },
      out);
  slice.def(
      "dosages",
      [](const Slice& self, const Array<Integer>& array) {
        run_released([&] { self.dosages(span_of(array)); });
      },
      out);
}

template <class Number>
void declare_numbers(nb::class_<Slice>& slice) {
  slice.def(
      "numbers",
      [](const Slice& self, const FieldInfo& field, size_t width, const Array<Number>& array) {
        return released([&] { return self.numbers(field, width, span_of(array)); });
      },
      nb::arg("field"), nb::arg("width"), nb::arg("out").noconvert());
  slice.def(
      "fit",
      [](const Slice& self, const FieldInfo& field, size_t width, const Array<Number>& array) {
        return released([&] { return self.fit(field, width, span_of(array)); });
      },
      nb::arg("field"), nb::arg("width"), nb::arg("out").noconvert());
}

void declare_slice(nb::module_& module) {
  nb::class_<io::Shape>(module, "Shape")
      .def_ro("records", &io::Shape::records)
      .def_ro("samples", &io::Shape::samples)
      .def_ro("rows", &io::Shape::rows)
      .def_ro("ploidy", &io::Shape::ploidy)
      .def_ro("alleles", &io::Shape::alleles);
  nb::class_<FieldInfo>(module, "FieldInfo")
      .def_prop_ro("key", [](const FieldInfo& self) { return to_str(self.key); })
      .def_prop_ro("is_per_sample",
                   [](const FieldInfo& self) { return self.place == FieldInfo::kFormat; })
      .def_prop_ro("is_info", [](const FieldInfo& self) { return self.place == FieldInfo::kInfo; })
      .def_prop_ro("type", [](const FieldInfo& self) { return static_cast<int>(self.type); })
      .def_prop_ro("number", [](const FieldInfo& self) { return to_str(self.number); })
      .def_ro("is_list", &FieldInfo::is_list)
      .def_ro("width", &FieldInfo::width)
      .def("__getstate__",
           [](const FieldInfo& self) {
             return nb::make_tuple(to_str(self.key), static_cast<int>(self.place),
                                   static_cast<int>(self.type), self.is_list, self.width,
                                   to_str(self.number));
           })
      .def("__setstate__", [](FieldInfo& self, const nb::tuple& state) {
        new (&self) FieldInfo{.key = text_of(state[0]),
                              .place = static_cast<FieldInfo::Place>(nb::cast<int>(state[1])),
                              .type = static_cast<FieldInfo::Type>(nb::cast<int>(state[2])),
                              .is_list = nb::cast<bool>(state[3]),
                              .width = nb::cast<size_t>(state[4]),
                              .number = text_of(state[5])};
      });

  nb::class_<Slice> slice(module, "Slice");
  slice.def_prop_ro("shape", &Slice::shape)
      .def("samples", [](const Slice& self) { return to_list(self.samples()); })
      .def("pieces", &Slice::pieces)
      .def("piece", &Slice::piece)
      .def("block_of", &Slice::block_of)
      .def("has_mixed_ploidy",
           [](const Slice& self) { return released([&] { return self.has_mixed_ploidy(); }); })
      .def("filters",
           [](const Slice& self) { return to_list(released([&] { return self.keys().filters; })); })
      .def("sites",
           [](const Slice& self) {
             io::Sites sites = released([&] { return self.sites(); });
             return nb::make_tuple(to_list(sites.contigs), to_array(std::move(sites.positions)),
                                   to_list(sites.ids), to_list(sites.refs), to_list(sites.alts));
           })
      .def("rows",
           [](const Slice& self) {
             io::SparseRows rows = released([&] { return self.rows(); });
             return nb::make_tuple(to_array(std::move(rows.starts)),
                                   to_array(std::move(rows.columns)));
           })
      .def("field",
           [](const Slice& self, nb::handle name) {
             return released([&, key = text_of(name)] { return self.field(key); });
           })
      .def("texts",
           [](const Slice& self, const FieldInfo& field) {
             return to_list(released([&] { return self.texts(field); }));
           })
      .def(
          "phases",
          [](const Slice& self, const Array<uint8_t>& array) {
            run_released([&] { self.phases(span_of(array)); });
          },
          nb::arg("out").noconvert());
  declare_calls<int8_t>(slice);
  declare_calls<int16_t>(slice);
  declare_calls<int32_t>(slice);
  declare_numbers<int32_t>(slice);
  declare_numbers<float>(slice);
  declare_numbers<double>(slice);
}

Slice select(const Dataset& dataset, nb::handle regions, nb::handle samples, nb::handle block,
             uint32_t ploidy) {
  io::Query query{.regions = {texts_of(regions)}, .ploidy = ploidy};
  if (!samples.is_none()) query.samples = texts_of(samples);
  if (!block.is_none()) query.block = nb::cast<size_t>(block);
  return released([&] { return dataset.select(query); });
}

nb::list header_lines(const Dataset& dataset) {
  const VcfHeader header = released([&] { return VcfHeader(dataset.header()); });
  nb::list lines;
  for (const HeaderLine& line : header.lines()) {
    const size_t equals = line.text.find('=');
    if (line.kind().empty() || equals == line.text.npos) continue;
    lines.append(nb::make_tuple(to_str(line.kind()), to_str(line.text.substr(equals + 1)),
                                to_str(line.id()), to_str(line.attribute("Description"))));
  }
  return lines;
}

nb::object contig_lengths(const Dataset& dataset, nb::handle contigs) {
  const VcfHeader header = released([&] { return VcfHeader(dataset.header()); });
  std::vector<uint64_t> lengths;
  for (const std::string& name : texts_of(contigs)) lengths.push_back(header.contig_length(name));
  return to_array(std::move(lengths));
}

void declare_dataset(nb::module_& module) {
  nb::class_<Dataset>(module, "Dataset")
      .def("samples",
           [](const Dataset& self) { return to_list(*released([&] { return &self.samples(); })); })
      .def("header",
           [](const Dataset& self) {
             return to_str(released([&] { return self.header().full_text(); }));
           })
      .def("header_lines", header_lines)
      .def("contig_lengths", contig_lengths)
      .def("fingerprint", &Dataset::fingerprint)
      .def("contigs",
           [](const Dataset& self) {
             return to_list(released(
                 [&] { return contig_names(self.reader().header(), self.reader().index()); }));
           })
      .def("select", select, nb::arg("regions"), nb::arg("samples").none(), nb::arg("block").none(),
           nb::arg("ploidy"))
      .def("carriers",
           [](const Dataset& self, nb::handle allele) {
             return to_list(released([&, name = text_of(allele)] { return self.carriers(name); }));
           })
      .def("paths",
           [](const Dataset& self) { return to_list(released([&] { return self.paths(); })); })
      .def("steps",
           [](const Dataset& self, nb::handle path, nb::handle regions) {
             return to_list(released([&, name = text_of(path), where = texts_of(regions)] {
               return self.steps(name, {where});
             }));
           })
      .def("sequence",
           [](const Dataset& self, nb::handle path, nb::handle regions, nb::handle reference) {
             return to_str(released(
                 [&, name = text_of(path), where = texts_of(regions), fasta = text_of(reference)] {
                   return self.sequence(name, {where}, fasta);
                 }));
           });
  module.def("open", [](nb::handle path, nb::handle words) {
    return released([name = text_of(path), options = options_of(words)] {
      return Dataset(name, options, io::current_context());
    });
  });
}

/// `sites` has the contigs, IDs, REFs and ALTs.
void add_records(io::ArrayWriter& writer, const nb::tuple& sites,
                 const Array<const uint64_t>& positions, const Array<const int32_t>& alleles,
                 const Array<const uint8_t>& phases) {
  const auto contigs = texts_of(sites[0]), ids = texts_of(sites[1]), refs = texts_of(sites[2]),
             alts = texts_of(sites[3]);
  run_released([&] {
    const size_t records = positions.size();
    for (const size_t size : {contigs.size(), ids.size(), refs.size(), alts.size()}) {
      if (size != records) misuse("the sites' arrays differ in length");
    }
    for (size_t i = 0; i < records; ++i) {
      const size_t width = alleles.size() / records, samples = phases.size() / records;
      writer.add({contigs[i], positions.data()[i], ids[i], refs[i], alts[i]},
                 span_of(alleles).subspan(i * width, width),
                 span_of(phases).subspan(i * samples, samples));
    }
  });
}

void declare_writing(nb::module_& module) {
  nb::class_<io::ArrayWriter>(module, "Writer")
      .def("__init__",
           [](io::ArrayWriter* self, nb::handle path, nb::handle samples, nb::handle words) {
             run_released([self, name = text_of(path), names = texts_of(samples),
                           options = options_of(words)] {
               new (self) io::ArrayWriter(name, names, options);
             });
           })
      .def("add", add_records)
      .def("finish", [](io::ArrayWriter& self) { run_released([&] { self.finish(); }); });
  module.def("convert", [](nb::handle input, nb::handle output, nb::handle words) {
    run_released([from = text_of(input), to = text_of(output), options = options_of(words)] {
      io::convert(from, to, options);
    });
  });
  module.def("merge", [](nb::handle inputs, nb::handle output, nb::handle words) {
    run_released([from = texts_of(inputs), to = text_of(output), options = options_of(words)] {
      io::merge(from, to, options);
    });
  });
  module.def("concat", [](nb::handle inputs, nb::handle output) {
    run_released([from = texts_of(inputs), to = text_of(output)] { io::concat(from, to); });
  });
  module.def("validate", [](nb::handle path) {
    run_released([name = text_of(path)] { io::require_valid(io::open_container(name)); });
  });
  module.def("recover", [](nb::handle input, nb::handle output) {
    return to_list(released(
        [from = text_of(input), to = text_of(output)] { return io::recover(from, to).losses; }));
  });
}

}  // namespace
}  // namespace h1fmt::python

// NOLINTNEXTLINE(performance-unnecessary-value-param)
NB_MODULE(_core, module) {
  // Dask and its users keep tasks, and with them our objects, until after Python's last collection.
  nanobind::set_leak_warnings(false);
  module.def("version", h1fmt::version);
  module.def("display_name", [](nanobind::handle path) {
    return h1fmt::python::to_str(h1fmt::io::display_name(h1fmt::python::text_of(path)));
  });
  module.def("load_plugins", [] { hfile_has_plugin("libcurl"); });
  h1fmt::python::declare_slice(module);
  h1fmt::python::declare_dataset(module);
  h1fmt::python::declare_writing(module);
}
