// What htslib does not pass on of a server's reply, asked of the libcurl that it has loaded.
#pragma once

#include <cstdint>

struct hFILE;

namespace h1fmt::io {

struct Reply {
  /// HTTP's; 0 if it is not known.
  long status = 0;
  /// In bytes; negative if it is not known.
  int64_t length = -1;
  /// In seconds from now, even if the server gave a date.
  int64_t retry_after = 0;
};

/// Of the htslib that is loaded, which may be newer than its headers were: 116 for 1.16.
long htslib_version();

/// Fills in what can be learnt of the latest reply to `file`, which must be on http(s), S3 or GCS.
void inspect_reply(hFILE* file, Reply& reply);

}  // namespace h1fmt::io
