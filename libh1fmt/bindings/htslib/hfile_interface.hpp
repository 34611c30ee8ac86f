// What htslib offers to plugins. It exports these, but does not install their header. They have not
// changed from 1.13 to 1.23.
#pragma once

#include <htslib/hfile.h>
#include <sys/types.h>

#pragma GCC visibility push(default)
extern "C" {

/// Each works as the system call of its name does, and sets errno.
struct hFILE_backend {
  ssize_t (*read)(hFILE* file, void* buffer, size_t size);
  ssize_t (*write)(hFILE* file, const void* buffer, size_t size);
  off_t (*seek)(hFILE* file, off_t offset, int whence);
  int (*flush)(hFILE* file);
  int (*close)(hFILE* file);
};

struct hFILE_scheme_handler {
  hFILE* (*open)(const char* name, const char* mode);
  int (*isremote)(const char* name);
  const char* provider;
  /// From 0 to 100, among the handlers of one scheme.
  int priority;
};

struct hFILE_plugin {
  int api_version;
  void* obj;
  const char* name;
  /// Called as the process exits.
  void (*destroy)();
};

/// Allocates `size` bytes that start with an hFILE. htslib frees them after `close`.
hFILE* hfile_init(size_t size, const char* mode, size_t buffer_size);
void hfile_add_scheme_handler(const char* scheme, const hFILE_scheme_handler* handler);

/// The plugin's entry point.
int hfile_plugin_init(hFILE_plugin* plugin);
}
#pragma GCC visibility pop
