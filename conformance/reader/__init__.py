"""A second reader of h1fmt, written from the specification alone.

The modules follow the pages of spec/, in each page's order and with its names:

    README.md        conventions
    container.md     container
    codecs.md        codecs
    tables.md        tables, fields
    matrix.md        matrix, rows
    vcf.md           vcf
    tiles.md         stripes, planes, tiles
    paths.md         paths, edges
    path-codecs.md   path_codecs, dna
    gfa.md           gfa
    chunks.md        chunk, chunks, chunk_text
    duality.md       duality, parts
    dump.md          dump

`content` ties them together, and `command` is the command line. The reader holds a whole file in
memory, and shares no code with the library.
"""
