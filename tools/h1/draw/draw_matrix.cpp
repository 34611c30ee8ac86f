// The matrix: a row for each allele, a column for each haplotype.
#include <fmt/format.h>

#include <algorithm>

#include "h1/draw/draw.hpp"

namespace h1 {

using namespace h1fmt;

namespace {

constexpr double kSide = 800, kLargestCell = 14, kLabelHeight = 9;

/// Every how many cells a label fits.
size_t label_step(double cell, double label) { return static_cast<size_t>(label / cell) + 1; }

void paint_legend(double y, Drawing& drawing) {
  double x = 0;
  constexpr std::array kNames = {"SNV", "indel", "structural", "other"};
  drawing.text({x, y}, "Legend: the haplotype carries a", Anchor::kLeft);
  x += 150;
  for (size_t type = 0; type < kNames.size(); ++type, x += 70) {
    drawing.rectangle({x, y - 4}, 8, 8, type_colour(static_cast<AlleleType>(type)));
    drawing.text({x + 11, y}, kNames[type], Anchor::kLeft);
  }
  drawing.rectangle({x, y - 4}, 8, 8, kMissingColour);
  drawing.text({x + 11, y}, "or its call is missing", Anchor::kLeft);
}

}  // namespace

Drawing draw_matrix(const Cohort& cohort, const std::vector<uint32_t>& samples,
                    const std::string& title) {
  std::vector<uint32_t> ploidies(cohort.samples.size()), first_columns(cohort.samples.size());
  for (const Cohort::Contig& contig : cohort.contigs) {
    for (size_t i = 0; i < contig.ploidies.size(); ++i)
      ploidies[i] = std::max(ploidies[i], contig.ploidies[i]);
  }
  uint32_t columns = 0;
  for (const uint32_t sample : samples)
    columns = (first_columns[sample] = columns) + ploidies[sample];
  const size_t rows = cohort.alleles.size();
  const auto cell = [](size_t count, double least) {
    return std::clamp(kSide / static_cast<double>(std::max<size_t>(count, 1)), least, kLargestCell);
  };
  const double width = cell(columns, 0.01), height = cell(rows, 1),
               bottom = height * static_cast<double>(rows);

  Drawing drawing;
  drawing.text({0, -42}, title, Anchor::kLeft, 12, "#000000");
  drawing.text({0, -26},
               fmt::format("{} alleles by {} haplotypes", grouped(rows), grouped(columns)),
               Anchor::kLeft, 10);
  drawing.rectangle({0, 0}, width * columns, bottom, "#f1f3f5");
  drawing.point({width * columns, bottom});
  for (size_t i = 0, step = label_step(width * columns / std::max<double>(samples.size(), 1), 60);
       i < samples.size(); i += step) {
    const double x = width * first_columns[samples[i]];
    drawing.rectangle({x, -12}, 0.5, 12, "#8a929b");
    drawing.text({x + 1, -8}, cohort.samples[samples[i]].substr(0, 13), Anchor::kLeft, 7);
  }
  uint64_t marks = 0;
  const auto mark = [&](const Row& haplotypes, uint32_t allele, const char* colour) {
    const uint32_t ploidy = cohort.site_of(allele).ploidy;
    std::vector<uint32_t> places;
    haplotypes.for_each([&](uint32_t column) {
      places.push_back(first_columns[column / ploidy] + column % ploidy);
    });
    std::ranges::sort(places);
    for (size_t first = 0, end = 1; first < places.size(); first = end++) {
      while (end < places.size() && places[end] == places[end - 1] + 1) ++end;
      if (++marks > kMostMarks) {
        misuse(fmt::format(
            "the drawing would have over {} marks; shrink it with -r, -s, --max-af or --sample",
            grouped(kMostMarks)));
      }
      drawing.rectangle({width * places[first], height * allele},
                        width * static_cast<double>(end - first), height, colour);
    }
  };
  for (uint32_t allele = 0; allele < rows; ++allele) {
    const double y = height * allele;
    const Row& carriers = cohort.alleles[allele].carriers;
    if (allele % label_step(height, kLabelHeight) == 0) {
      drawing.text({-3, y + height / 2}, shortened(cohort.label(allele)), Anchor::kRight, 7);
      drawing.text({width * columns + 4, y + height / 2}, grouped(carriers.count()), Anchor::kLeft,
                   7);
    }
    mark(carriers, allele, type_colour(cohort.alleles[allele].type));
    mark(cohort.missing[cohort.alleles[allele].site], allele, kMissingColour);
  }
  paint_legend(bottom + 18, drawing);
  return drawing;
}

}  // namespace h1
