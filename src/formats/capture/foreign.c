/* Formats that people try but that are not read, each with the way to one that is. */
#include <string.h>

#include "base/text.h"
#include "formats/capture/formats.h"

#define SIGNATURE(offset, bytes) offset, bytes, sizeof(bytes) - 1

#define PICTURE "a picture, not a capture; 'lvds encode' turns a PNG into a stream"
#define TEK_WFM "a Tektronix .wfm waveform, which is not read; save it as .isf or CSV instead"
#define FST "an FST dump, which is not read; convert it with GTKWave's 'fst2vcd FILE >dump.vcd'"
#define GHW "a GHW dump, which is not read; run GHDL with --vcd=dump.vcd instead of --wave"
#define UNPACK(kind, tool)                                                                         \
    "compressed with " kind ", where only gzip is read; pipe it from '" tool "'"

static const struct {
    size_t offset;
    const char *bytes;
    size_t size;
    const char *advice;
} signatures[] = {
    {SIGNATURE(0, "\x89PNG\r\n"), PICTURE},
    {SIGNATURE(0, "\xff\xd8\xff\xe0"), PICTURE},
    {SIGNATURE(0, "\xff\xd8\xff\xe1"), PICTURE},
    {SIGNATURE(0, "\0\0\0\0\0\0\0\x01\x49"), FST}, /* a header block of 329 bytes */
    {SIGNATURE(0, "GHDLwave"), GHW},
    {SIGNATURE(2, ":WFM#"), TEK_WFM},
    {SIGNATURE(0, "\xfd"
                  "7zXZ"),
     UNPACK("xz", "xzcat")},
    {SIGNATURE(0, "\x28\xb5\x2f\xfd"), UNPACK("Zstandard", "zstdcat")},
    {SIGNATURE(0, "\x04\x22\x4d\x18"), UNPACK("LZ4", "lz4cat")},
    {SIGNATURE(4, "1AY&SY"), UNPACK("bzip2", "bzcat")},
    {SIGNATURE(0, "7z\xbc\xaf\x27\x1c"), "a 7-Zip archive; unpack it first"},
    {SIGNATURE(0, "Rar!\x1a\x07"), "a RAR archive; unpack it first"},
    {SIGNATURE(257, "ustar"), "a tar archive; unpack it and give the folder"},
    {SIGNATURE(0, "\x89HDF\r\n"),
     "an HDF5 file, which is not read; save the waveforms as .bin or CSV"},
    {SIGNATURE(0, "MATLAB 5.0"), "a MATLAB file, which is not read; export the waveforms as CSV"},
    {SIGNATURE(0, "\xd0\xcf\x11\xe0"),
     "an Excel workbook, which is not read; save the sheet as CSV"},
    {SIGNATURE(0, "%PDF-"), "a PDF document, not a capture"},
};

static const struct {
    const char *extension;
    const char *advice;
} extensions[] = {
    {".fst", FST},
    {".ghw", GHW},
    {".wfm", "an oscilloscope's own .wfm waveform, which is not read; save it as .bin (Rigol), "
             ".isf (Tektronix) or CSV instead"},
    {".sal", "a Saleae Logic 2 session, which is not read; open it in Logic 2, and use File > "
             "Export Data with the binary format"},
    {".logicdata", "a Saleae Logic 1 session, which is not read; export it as VCD or CSV"},
    {".kvdat", "a KingstVIS session, which is not read; export it as CSV"},
    {".wlf", "a ModelSim or Questa WLF dump, which is not read; convert it with 'wlf2vcd'"},
    {".wdb", "a Vivado waveform database, which is not read; simulate with open_vcd and log_vcd"},
    {".ila",
     "a Vivado ILA archive, which is not read; export it with 'write_hw_ila_data -csv_file'"},
    {".stp", "a SignalTap project, which is not read; export its data as CSV"},
    {".fsdb", "an FSDB dump, which is not read; convert it with 'fsdb2vcd'"},
    {".vpd", "a VCS dump, which is not read; convert it with 'vpd2vcd'"},
    {".lxt", "an LXT dump, which is not read; run the simulator so that it writes VCD"},
    {".lxt2", "an LXT2 dump, which is not read; convert it with GTKWave's 'lxt2vcd'"},
    {".psdata", "a PicoScope session, which is not read; save it as CSV"},
    {".xlsx", "an Excel workbook, which is not read; save the sheet as CSV"},
    {".ods", "a spreadsheet, which is not read; save the sheet as CSV"},
};

const char *lvds_foreign_format(const uint8_t *head, size_t size)
{
    for (size_t i = 0; i < LVDS_COUNT(signatures); i++)
        if (size >= signatures[i].offset + signatures[i].size &&
            memcmp(head + signatures[i].offset, signatures[i].bytes, signatures[i].size) == 0)
            return signatures[i].advice;
    return NULL;
}

const char *lvds_foreign_extension(const char *name)
{
    for (size_t i = 0; i < LVDS_COUNT(extensions); i++)
        if (lvds_ends_with(name, extensions[i].extension))
            return extensions[i].advice;
    return NULL;
}
