/* h1fmt for C99, and for any language that can call C. Link with `pkg-config --libs h1fmt-c`.
 *
 * A call that can fail returns a status, and h1fmt_last_error says why. It then leaves its handle
 * null and no output file. Numbers go into arrays that the caller owns, with the last axis varying
 * fastest; `size` counts their entries, and must be just what the call states. A string lives as
 * long as the handle that it came from. Handles may be freed in any order, and freeing null does
 * nothing. Files and slices may be shared among threads.
 *
 * `options` is null, or a null-terminated list such as {"profile=archive", "verify", NULL}, with
 * the long names of the flags of `h1 convert`. */
#ifndef H1FMT_H
#define H1FMT_H

#include <stddef.h>
#include <stdint.h>

#pragma GCC visibility push(default)
#ifdef __cplusplus
extern "C" {
#endif

/* The exit statuses of h1. */
typedef enum h1fmt_status {
  H1FMT_OK = 0,
  H1FMT_CORRUPT = 1,     /* The input is invalid, or has no such sample, allele or contig. */
  H1FMT_USAGE = 2,       /* The call makes no sense. */
  H1FMT_UNSUPPORTED = 3, /* The input is too new, or over a limit. */
  H1FMT_IO = 4,          /* Reading or writing failed, or memory ran out. */
  H1FMT_CANCELLED = 130
} h1fmt_status;

/* In an array of integers: a value written as ".", and a place past the end of a call. */
enum { H1FMT_MISSING = -1, H1FMT_ABSENT = -2 };

const char* h1fmt_version(void);
/* Of this thread's last call that failed. It lives until the next one that does. */
const char* h1fmt_last_error(void);

/* ---- Settings, which hold for the calling thread ---- */

/* Each may be null. They are called only on that thread, and must not call into this library. */
typedef struct h1fmt_callbacks {
  void (*on_message)(void* data, int is_warning, const char* message);
  /* `total` is 0 where it is not known. */
  void (*on_progress)(void* data, uint64_t done, uint64_t total);
  int (*is_cancelled)(void* data);
  void* data;
} h1fmt_callbacks;

/* Copies them; null removes them. */
void h1fmt_set_callbacks(const h1fmt_callbacks* callbacks);
/* As H1_LIMITS is written: "haplotypes=200000000,nodes=1000". Others get their defaults. */
h1fmt_status h1fmt_set_limits(const char* limits);
h1fmt_status h1fmt_set_temporary_folder(const char* path);

/* ---- Lists of strings, which several calls return ---- */

typedef struct h1fmt_strings h1fmt_strings;

size_t h1fmt_strings_count(const h1fmt_strings* strings);
/* Null past the end. */
const char* h1fmt_string(const h1fmt_strings* strings, size_t number);
void h1fmt_strings_free(h1fmt_strings* strings);

/* ---- Opening ---- */

typedef struct h1fmt_file h1fmt_file;

/* A path or a URL of any format. The file shows what `h1 view` prints with these options; those
 * for an output are refused. "reference" is the default of h1fmt_sequence. */
h1fmt_status h1fmt_open(const char* path, const char* const* options, h1fmt_file** file);
void h1fmt_close(h1fmt_file* file);

h1fmt_status h1fmt_samples(const h1fmt_file* file, h1fmt_strings** names);
/* The haplotypes, as in "S1#2", that carry an allele: an ID, or CHROM:POS:REF:ALT. */
h1fmt_status h1fmt_carriers(const h1fmt_file* file, const char* allele, h1fmt_strings** haplotypes);

/* ---- Sites, genotypes and fields ---- */

/* Some records, in file order, and some samples. */
typedef struct h1fmt_slice h1fmt_slice;

/* `regions` is as for `h1 view -r`, and `samples` a null-terminated list of names; null is all that
 * the file was opened with. */
h1fmt_status h1fmt_select(const h1fmt_file* file, const char* regions, const char* const* samples,
                          h1fmt_slice** slice);
void h1fmt_slice_free(h1fmt_slice* slice);

typedef struct h1fmt_shape {
  size_t records, samples;
  size_t ploidy;  /* The longest call. */
  size_t alleles; /* The most that a record has, REF among them. */
  size_t rows;    /* The ALT alleles of all the records. */
  size_t pieces;
} h1fmt_shape;

h1fmt_shape h1fmt_slice_shape(const h1fmt_slice* slice);
/* The slice's part of one block of the file, for work in bounded memory. It keeps the ploidy. */
h1fmt_status h1fmt_piece(const h1fmt_slice* slice, size_t number, h1fmt_slice** piece);

typedef struct h1fmt_site {
  const char* contig;
  uint64_t position; /* From 1. */
  const char* id;
  const char* ref;
  const char* alt; /* Joined by commas. */
} h1fmt_site;

/* One for each record. */
h1fmt_status h1fmt_sites(const h1fmt_slice* slice, h1fmt_site* out, size_t size);

/* Records x samples x ploidy: 0 for REF, 1 for the first ALT, and so on. Eight bits are enough
 * for up to 128 alleles. */
h1fmt_status h1fmt_genotypes(const h1fmt_slice* slice, int8_t* out, size_t size);
h1fmt_status h1fmt_genotypes32(const h1fmt_slice* slice, int32_t* out, size_t size);
/* Records x samples: the alleles that are not REF, or H1FMT_MISSING if any is missing. */
h1fmt_status h1fmt_dosages(const h1fmt_slice* slice, int32_t* out, size_t size);
/* Records x samples: 1 for a call with no "/" between two alleles. */
h1fmt_status h1fmt_phases(const h1fmt_slice* slice, uint8_t* out, size_t size);

/* The paper's matrix. Row i has the haplotypes columns[starts[i]] up to columns[starts[i + 1]],
 * each numbered sample * ploidy + slot. `starts` has rows + 1 entries. `columns` needs as many as
 * the last of them says; if it is null, only `starts` is filled. */
h1fmt_status h1fmt_rows(const h1fmt_slice* slice, uint64_t* starts, size_t starts_size,
                        uint32_t* columns, size_t columns_size);

typedef enum h1fmt_type { H1FMT_INTEGER, H1FMT_FLOAT, H1FMT_FLAG, H1FMT_TEXT } h1fmt_type;

typedef struct h1fmt_field_shape {
  h1fmt_type type; /* As declared, or as VCF reserves it; else text. */
  int is_per_sample, is_list;
  size_t cells; /* Records, or records x samples. */
  size_t width; /* The values in a cell, as far as the declaration tells. */
} h1fmt_field_shape;

/* `name` is QUAL, FILTER, INFO/KEY, FORMAT/KEY, or KEY, which is FORMAT's where both have it. */
h1fmt_status h1fmt_describe_field(const h1fmt_slice* slice, const char* name,
                                  h1fmt_field_shape* shape);
/* Cells x `width` numbers, NaN where there is none. `longest`, unless null, gets the length of the
 * longest list: if that is above `width`, its last values were left out. */
h1fmt_status h1fmt_field(const h1fmt_slice* slice, const char* name, size_t width, double* out,
                         size_t size, size_t* longest);
/* The same, but `shape` gets the width of the longest list, and the type that the values need: a
 * key of integers that holds 52.75 is of floats, and one that holds 38C is text. */
h1fmt_status h1fmt_fit_field(const h1fmt_slice* slice, const char* name, size_t width, double* out,
                             size_t size, h1fmt_field_shape* shape);
/* The cells as they are written. */
h1fmt_status h1fmt_field_text(const h1fmt_slice* slice, const char* name, h1fmt_strings** cells);

/* ---- Paths: a graph's own, or the haplotypes of a matrix ---- */

h1fmt_status h1fmt_paths(const h1fmt_file* file, h1fmt_strings** names);
/* Each step is a segment's name with "+" or "-" after it. `region` may be null. */
h1fmt_status h1fmt_steps(const h1fmt_file* file, const char* path, const char* region,
                         h1fmt_strings** steps);
/* Gives one string. `region` may be null, and so may `reference`, the FASTA file of a matrix. */
h1fmt_status h1fmt_sequence(const h1fmt_file* file, const char* path, const char* region,
                            const char* reference, h1fmt_strings** bases);

/* ---- Writing ---- */

typedef struct h1fmt_writer h1fmt_writer;

/* `samples` is a null-terminated list. The extension tells the format, or else it is .h1m. */
h1fmt_status h1fmt_create(const char* path, const char* const* samples, const char* const* options,
                          h1fmt_writer** writer);
/* `alleles` is samples x ploidy. `phases` has an entry for each sample, or is null if all calls
 * are phased. A null `id` or `alt` is ".". */
h1fmt_status h1fmt_add(h1fmt_writer* writer, const h1fmt_site* site, const int32_t* alleles,
                       size_t size, const uint8_t* phases);
/* Only now does the file appear. The writer must still be freed. */
h1fmt_status h1fmt_finish(h1fmt_writer* writer);
void h1fmt_writer_free(h1fmt_writer* writer);

/* ---- Whole files, as the commands of these names; `inputs` is null-terminated ---- */

h1fmt_status h1fmt_convert(const char* input, const char* output, const char* const* options);
h1fmt_status h1fmt_merge(const char* const* inputs, const char* output, const char* const* options);
h1fmt_status h1fmt_concat(const char* const* inputs, const char* output);
h1fmt_status h1fmt_validate(const char* path);
/* `losses` gets a phrase for each thing that could not be saved. */
h1fmt_status h1fmt_recover(const char* input, const char* output, h1fmt_strings** losses);

#ifdef __cplusplus
}
#endif
#pragma GCC visibility pop

#endif
