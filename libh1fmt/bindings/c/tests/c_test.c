/* The expected values are read off the texts below. */
#include <h1fmt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(holds) expect(holds, #holds, __LINE__)
#define OK(call) EXPECT((call) == H1FMT_OK)
#define COUNT(array) (sizeof(array) / sizeof *(array))
#define EXPECT_SAME(got, expected) \
  EXPECT(sizeof(got) == sizeof(expected) && memcmp(got, expected, sizeof(got)) == 0)

static const char kVcf[] =
    "##fileformat=VCFv4.3\n"
    "##INFO=<ID=AF,Number=A,Type=Float,Description=\"\">\n"
    "##FORMAT=<ID=AD,Number=.,Type=Integer,Description=\"\">\n"
    "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tA\tB\n"
    "c\t2\trs1\tC\tG,T\t.\tPASS\tAF=0.25,0.5\tGT:AD\t0|2:3,0,4\t1/.:.\n"
    "c\t4\t.\tT\tA\t.\tq10\t.\tGT:AD\t1:0,7\t0|1:2,2\n";
static const char kGfa[] = "S\ta\tAC\nS\tb\tGG\nL\ta\t+\tb\t-\t0M\nP\tp\ta+,b-\t*\n";

static void expect(int holds, const char* claim, int line) {
  if (holds) return;
  fprintf(stderr, "line %d: %s; last error: %s\n", line, claim, h1fmt_last_error());
  exit(1);
}

static void save(const char* path, const char* text) {
  FILE* file = fopen(path, "w");
  EXPECT(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

/* Frees the list. */
static int spells(h1fmt_strings* list, const char* expected) {
  char text[200] = "";
  for (size_t i = 0; i < h1fmt_strings_count(list); ++i) {
    const size_t used = strlen(text);
    snprintf(text + used, sizeof text - used, "%s ", h1fmt_string(list, i));
  }
  const int has_ended = h1fmt_string(list, h1fmt_strings_count(list)) == NULL;
  h1fmt_strings_free(list);
  return has_ended && strcmp(text, expected) == 0;
}

static void test_arrays(const h1fmt_slice* slice) {
  const int32_t calls[] = {0, 2, 1, -1, 1, -2, 0, 1}, dosages[] = {1, -1, 1, 1};
  const uint8_t phases[] = {1, 0, 1, 1};
  const uint64_t starts[] = {0, 1, 2, 4};
  const uint32_t columns[] = {2, 1, 0, 3};
  int32_t got_calls[8], got_dosages[4];
  uint8_t got_phases[4];
  uint64_t got_starts[4];
  uint32_t got_columns[4];
  OK(h1fmt_genotypes32(slice, got_calls, 8));
  OK(h1fmt_dosages(slice, got_dosages, 4));
  OK(h1fmt_phases(slice, got_phases, 4));
  OK(h1fmt_rows(slice, got_starts, 4, got_columns, 4));
  EXPECT_SAME(got_calls, calls);
  EXPECT_SAME(got_dosages, dosages);
  EXPECT_SAME(got_phases, phases);
  EXPECT_SAME(got_starts, starts);
  EXPECT_SAME(got_columns, columns);
  EXPECT(h1fmt_genotypes32(slice, got_calls, 7) == H1FMT_USAGE);
  EXPECT(h1fmt_genotypes32(slice, NULL, 8) == H1FMT_USAGE);
}

static void test_fields(const h1fmt_slice* slice) {
  h1fmt_field_shape shape;
  h1fmt_strings* list;
  double values[12];
  size_t longest = 0;
  OK(h1fmt_describe_field(slice, "AD", &shape));
  EXPECT(shape.type == H1FMT_INTEGER && shape.is_per_sample && shape.is_list && shape.cells == 4);
  OK(h1fmt_field(slice, "AD", 1, values, 4, &longest));
  EXPECT(longest == 3 && values[0] == 3 && isnan(values[1]) && values[3] == 2);
  OK(h1fmt_field(slice, "AD", 3, values, 12, NULL));
  EXPECT(values[2] == 4 && values[7] == 7 && isnan(values[8]));
  OK(h1fmt_field(slice, "INFO/AF", 2, values, 4, NULL));
  EXPECT(values[0] == 0.25 && values[1] == 0.5 && isnan(values[2]));
  OK(h1fmt_field_text(slice, "FILTER", &list));
  EXPECT(spells(list, "PASS q10 "));
  EXPECT(h1fmt_describe_field(slice, "XY", &shape) == H1FMT_CORRUPT);
}

static void test_reading(const char* path) {
  const char* chosen[] = {"B", NULL};
  h1fmt_file* file;
  h1fmt_slice *all, *part, *piece;
  h1fmt_strings* list;
  h1fmt_site site;
  int8_t calls[2];
  OK(h1fmt_open(path, NULL, &file));
  OK(h1fmt_samples(file, &list));
  EXPECT(spells(list, "A B "));
  OK(h1fmt_carriers(file, "c:4:T:A", &list));
  EXPECT(spells(list, "A#1 B#2 "));
  OK(h1fmt_select(file, NULL, NULL, &all));
  OK(h1fmt_select(file, "c:3-9", chosen, &part));
  h1fmt_close(file);
  test_arrays(all);
  test_fields(all);
  OK(h1fmt_piece(part, 0, &piece));
  h1fmt_slice_free(all);
  h1fmt_slice_free(part);
  OK(h1fmt_sites(piece, &site, 1));
  OK(h1fmt_genotypes(piece, calls, 2));
  EXPECT(site.position == 4 && strcmp(site.alt, "A") == 0 && calls[0] == 0 && calls[1] == 1);
  h1fmt_slice_free(piece);
}

static void test_paths(void) {
  h1fmt_file* file;
  h1fmt_strings* list;
  save("a.gfa", kGfa);
  save("a.fa", ">c\nACGTA\n");
  OK(h1fmt_convert("a.gfa", "a.h2p", NULL));
  OK(h1fmt_open("a.h2p", NULL, &file));
  OK(h1fmt_paths(file, &list));
  EXPECT(spells(list, "p "));
  OK(h1fmt_steps(file, "p", NULL, &list));
  EXPECT(spells(list, "a+ b- "));
  OK(h1fmt_sequence(file, "p", NULL, NULL, &list));
  EXPECT(spells(list, "ACCC "));
  h1fmt_close(file);
  OK(h1fmt_open("a.h1m", NULL, &file));
  OK(h1fmt_sequence(file, "A#1", "c:2-5", "a.fa", &list));
  EXPECT(spells(list, "CGAA "));
  h1fmt_close(file);
}

static void test_writing(void) {
  const char *samples[] = {"C", NULL}, *inputs[] = {"a.h1m", "c.h1m", NULL};
  const h1fmt_site site = {"c", 4, NULL, "T", "A"};
  const int32_t beyond[] = {0, 2}, calls[] = {1, 1};
  h1fmt_writer* writer;
  h1fmt_file* file;
  h1fmt_strings* list;
  remove("c.h1m");
  OK(h1fmt_create("c.h1m", samples, NULL, &writer));
  EXPECT(h1fmt_add(writer, &site, beyond, 2, NULL) == H1FMT_USAGE);
  OK(h1fmt_add(writer, &site, calls, 2, NULL));
  EXPECT(h1fmt_validate("c.h1m") == H1FMT_IO);
  OK(h1fmt_finish(writer));
  EXPECT(h1fmt_finish(writer) == H1FMT_USAGE);
  h1fmt_writer_free(writer);
  OK(h1fmt_validate("c.h1m"));
  OK(h1fmt_recover("c.h1m", "saved.h1m", &list));
  EXPECT(spells(list, ""));
  EXPECT(h1fmt_concat(inputs, "all.h1m") == H1FMT_CORRUPT);
  OK(h1fmt_merge(inputs, "all.h1m", NULL));
  OK(h1fmt_open("all.h1m", NULL, &file));
  OK(h1fmt_carriers(file, "c:4:T:A", &list));
  EXPECT(spells(list, "A#1 B#2 C#1 C#2 "));
  h1fmt_close(file);
}

static void count_warning(void* data, int is_warning, const char* message) {
  *(int*)data += is_warning && strstr(message, "nobody");
}

static int says_stop(void* data) { return data != NULL; }

static void test_failures(void) {
  const char* forced[] = {"samples=A,nobody", "force_samples", NULL};
  const char* unknown[] = {"colour=red", NULL};
  int warnings = 0;
  h1fmt_callbacks callbacks = {count_warning, NULL, NULL, &warnings};
  h1fmt_file* file;
  EXPECT(h1fmt_open("none.h1m", NULL, &file) == H1FMT_IO && file == NULL);
  EXPECT(strstr(h1fmt_last_error(), "none.h1m") != NULL);
  EXPECT(h1fmt_open(NULL, NULL, &file) == H1FMT_USAGE);
  EXPECT(h1fmt_convert("a.h1m", "b.vcf", unknown) == H1FMT_USAGE);
  h1fmt_set_callbacks(&callbacks);
  OK(h1fmt_convert("a.h1m", "b.vcf", forced));
  EXPECT(warnings == 1);
  callbacks.is_cancelled = says_stop;
  h1fmt_set_callbacks(&callbacks);
  EXPECT(h1fmt_convert("a.vcf", "never.h1m", NULL) == H1FMT_CANCELLED);
  EXPECT(remove("never.h1m") != 0);
  h1fmt_set_callbacks(NULL);
  OK(h1fmt_set_limits("haplotypes=1"));
  EXPECT(h1fmt_validate("a.h1m") == H1FMT_UNSUPPORTED);
  OK(h1fmt_set_limits(""));
}

int main(void) {
  const char* paths[] = {"a.vcf", "a.h1m"};
  save("a.vcf", kVcf);
  OK(h1fmt_convert("a.vcf", "a.h1m", NULL));
  for (size_t i = 0; i < COUNT(paths); ++i) test_reading(paths[i]);
  test_paths();
  test_writing();
  test_failures();
  return 0;
}
