// The calls of h1fmt.h, in R's types. Arrays keep C's order, and R/ turns them round.
#include <R_ext/Rdynload.h>
#include <h1fmt.h>

#include <algorithm>
#include <cmath>
#include <cpp11.hpp>
#include <cpp11/declarations.hpp>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace {

using namespace cpp11::literals;
namespace writable = cpp11::writable;

void close_file(h1fmt_file* file) { h1fmt_close(file); }

using File = cpp11::external_pointer<h1fmt_file, close_file>;
using Slice = std::unique_ptr<h1fmt_slice, void (*)(h1fmt_slice*)>;
using Messages = std::vector<std::pair<bool, std::string>>;

/// R jumps out of a function that meets an interrupt, so it is asked behind a fence.
int is_interrupted(void* /*data*/) {
  return R_ToplevelExec([](void*) { R_CheckUserInterrupt(); }, nullptr) == FALSE;
}

/// Makes a call, and turns its messages and its status into R's conditions.
template <class Call>
void checked(Call call) {
  Messages messages;
  const auto collect = [](void* data, int is_warning, const char* text) {
    static_cast<Messages*>(data)->emplace_back(is_warning != 0, text);
  };
  const h1fmt_callbacks callbacks = {collect, nullptr, is_interrupted, &messages};
  h1fmt_set_callbacks(&callbacks);
  const h1fmt_status status = call();
  h1fmt_set_callbacks(nullptr);
  cpp11::package own("h1fmt");
  for (const auto& message : messages) own["tell"](message.first, message.second);
  if (status != H1FMT_OK) own["fail"](static_cast<int>(status), h1fmt_last_error());
}

/// A character vector as a null-terminated list; NULL as a null pointer.
class Words {
 public:
  explicit Words(SEXP words) : is_null_(Rf_isNull(words) == TRUE) {
    if (!is_null_) texts_ = cpp11::as_cpp<std::vector<std::string>>(words);
    for (const std::string& text : texts_) pointers_.push_back(text.c_str());
    pointers_.push_back(nullptr);
  }
  Words(const Words&) = delete;
  Words& operator=(const Words&) = delete;

  const char* const* list() const { return is_null_ ? nullptr : pointers_.data(); }
  const char* first() const { return pointers_[0]; }

 private:
  bool is_null_;
  std::vector<std::string> texts_;
  std::vector<const char*> pointers_;
};

template <class Call>
SEXP strings_from(Call call) {
  h1fmt_strings* list = nullptr;
  const std::unique_ptr<h1fmt_strings*, void (*)(h1fmt_strings**)> owner(
      &list, [](h1fmt_strings** held) { h1fmt_strings_free(*held); });
  checked([&] { return call(&list); });
  writable::strings strings(static_cast<R_xlen_t>(h1fmt_strings_count(list)));
  for (R_xlen_t i = 0; i < strings.size(); ++i) strings[i] = h1fmt_string(list, i);
  return strings;
}

h1fmt_file* opened(SEXP file) {
  h1fmt_file* const handle = File(file).get();
  if (handle == nullptr)
    cpp11::package("h1fmt")["fail"](static_cast<int>(H1FMT_USAGE), "the file is closed");
  return handle;
}

Slice choose_slice(SEXP file, SEXP region, SEXP samples) {
  const h1fmt_file* const handle = opened(file);
  const Words regions(region), names(samples);
  Slice slice(nullptr, h1fmt_slice_free);
  checked([&] {
    h1fmt_slice* chosen = nullptr;
    const h1fmt_status status = h1fmt_select(handle, regions.first(), names.list(), &chosen);
    slice.reset(chosen);
    return status;
  });
  return slice;
}

SEXP with_shape(SEXP values, std::initializer_list<size_t> sizes) {
  cpp11::sexp array(values);
  array.attr("dim") = std::vector<int>(sizes.begin(), sizes.end());
  return array;
}

SEXP open_file(SEXP path, SEXP options) {
  BEGIN_CPP11
  const Words name(path), words(options);
  h1fmt_file* file = nullptr;
  checked([&] { return h1fmt_open(name.first(), words.list(), &file); });
  return File(file);
  END_CPP11
}

SEXP close_now(SEXP file) {
  BEGIN_CPP11
  h1fmt_close(File(file).release());
  END_CPP11
}

SEXP convert(SEXP input, SEXP output, SEXP options) {
  BEGIN_CPP11
  const Words from(input), to(output), words(options);
  checked([&] { return h1fmt_convert(from.first(), to.first(), words.list()); });
  END_CPP11
}

SEXP samples(SEXP file) {
  BEGIN_CPP11
  const h1fmt_file* const handle = opened(file);
  return strings_from([&](h1fmt_strings** names) { return h1fmt_samples(handle, names); });
  END_CPP11
}

SEXP carriers(SEXP file, SEXP allele) {
  BEGIN_CPP11
  const h1fmt_file* const handle = opened(file);
  const Words name(allele);
  return strings_from(
      [&](h1fmt_strings** names) { return h1fmt_carriers(handle, name.first(), names); });
  END_CPP11
}

SEXP sites(SEXP file, SEXP region) {
  BEGIN_CPP11
  const Slice slice = choose_slice(file, region, R_NilValue);
  std::vector<h1fmt_site> all(h1fmt_slice_shape(slice.get()).records);
  checked([&] { return h1fmt_sites(slice.get(), all.data(), all.size()); });
  const auto size = static_cast<R_xlen_t>(all.size());
  writable::strings contigs(size), ids(size), refs(size), alts(size);
  writable::doubles positions(size);
  for (R_xlen_t i = 0; i < size; ++i) {
    contigs[i] = all[i].contig;
    positions[i] = static_cast<double>(all[i].position);
    ids[i] = all[i].id;
    refs[i] = all[i].ref;
    alts[i] = all[i].alt;
  }
  return writable::list({"contig"_nm = contigs, "position"_nm = positions, "id"_nm = ids,
                         "ref"_nm = refs, "alt"_nm = alts});
  END_CPP11
}

SEXP calls(SEXP file, SEXP region, SEXP samples, SEXP as_dosages) {
  BEGIN_CPP11
  const Slice slice = choose_slice(file, region, samples);
  const h1fmt_shape shape = h1fmt_slice_shape(slice.get());
  const bool sums = cpp11::as_cpp<bool>(as_dosages);
  const size_t width = sums ? 1 : shape.ploidy, size = shape.records * shape.samples * width;
  const cpp11::sexp values = cpp11::safe[Rf_allocVector](INTSXP, static_cast<R_xlen_t>(size));
  int* const out = INTEGER(values);
  checked([&] { return (sums ? h1fmt_dosages : h1fmt_genotypes32)(slice.get(), out, size); });
  std::replace_if(
      out, out + size, [](int value) { return value < 0; }, NA_INTEGER);
  return with_shape(values, {width, shape.samples, shape.records});
  END_CPP11
}

SEXP field(SEXP file, SEXP key, SEXP region, SEXP samples) {
  BEGIN_CPP11
  const Slice slice = choose_slice(file, region, samples);
  const h1fmt_shape all = h1fmt_slice_shape(slice.get());
  const Words name(key);
  h1fmt_field_shape shape = {};
  checked([&] { return h1fmt_describe_field(slice.get(), name.first(), &shape); });
  cpp11::sexp values;
  size_t width = 0;
  while (shape.type != H1FMT_TEXT && shape.width > width) {
    width = shape.width;
    const size_t size = shape.cells * width;
    values = cpp11::safe[Rf_allocVector](REALSXP, static_cast<R_xlen_t>(size));
    double* const out = REAL(values);
    checked([&] { return h1fmt_fit_field(slice.get(), name.first(), width, out, size, &shape); });
    std::replace_if(
        out, out + size, [](double value) { return std::isnan(value); }, NA_REAL);
  }
  if (shape.type == H1FMT_TEXT) {
    width = 1;
    values = strings_from(
        [&](h1fmt_strings** cells) { return h1fmt_field_text(slice.get(), name.first(), cells); });
  }
  with_shape(values, {width, shape.is_per_sample != 0 ? all.samples : 1, all.records});
  return writable::list(
      {"values"_nm = values, "type"_nm = static_cast<int>(shape.type),
       "is_per_sample"_nm = shape.is_per_sample != 0,
       "is_list"_nm = (shape.is_list != 0 && shape.type != H1FMT_TEXT) || width > 1});
  END_CPP11
}

SEXP rows(SEXP file, SEXP region, SEXP samples) {
  BEGIN_CPP11
  const Slice slice = choose_slice(file, region, samples);
  const h1fmt_shape shape = h1fmt_slice_shape(slice.get());
  std::vector<uint64_t> starts(shape.rows + 1);
  std::vector<uint32_t> columns;
  const auto read = [&] {
    return h1fmt_rows(slice.get(), starts.data(), starts.size(), columns.data(), columns.size());
  };
  checked(read);
  if (starts.back() > INT32_MAX) {
    cpp11::package("h1fmt")["fail"](static_cast<int>(H1FMT_UNSUPPORTED),
                                    "a sparse matrix holds under 2^31 carriers: choose a region");
  }
  columns.resize(starts.back());
  checked(read);
  return writable::list({"starts"_nm = std::vector<int>(starts.begin(), starts.end()),
                         "columns"_nm = std::vector<int>(columns.begin(), columns.end()),
                         "ploidy"_nm = static_cast<int>(shape.ploidy)});
  END_CPP11
}

template <class... Arguments>
R_CallMethodDef entry(const char* name, SEXP (*function)(Arguments...)) {
  // By way of the one function type that may be cast to any other without a warning.
  return {name, reinterpret_cast<DL_FUNC>(reinterpret_cast<void (*)()>(function)),
          sizeof...(Arguments)};
}

}  // namespace

extern "C" void R_init_h1fmt(DllInfo* library) {
  static const R_CallMethodDef kEntries[] = {entry("open", open_file),    entry("close", close_now),
                                             entry("convert", convert),   entry("samples", samples),
                                             entry("carriers", carriers), entry("sites", sites),
                                             entry("calls", calls),       entry("field", field),
                                             entry("rows", rows),         {nullptr, nullptr, 0}};
  R_registerRoutines(library, nullptr, kEntries, nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
}
