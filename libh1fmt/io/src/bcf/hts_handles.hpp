// Ownership of htslib's objects.
#pragma once

#include <htslib/kstring.h>
#include <htslib/vcf.h>

#include <memory>

namespace h1fmt::io {

struct HtsDeleter {
  void operator()(bcf_hdr_t* header) const { bcf_hdr_destroy(header); }
  void operator()(bcf1_t* record) const { bcf_destroy(record); }
  void operator()(htsFile* file) const { hts_close(file); }
};
template <class Object>
using HtsPointer = std::unique_ptr<Object, HtsDeleter>;

struct KString : kstring_t {
  KString() : kstring_t{0, 0, nullptr} {}
  KString(const KString&) = delete;
  KString& operator=(const KString&) = delete;
  ~KString() { ks_free(this); }
};

}  // namespace h1fmt::io
