package org.incnewton.internal.cuda.loading;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * What a shared library for Linux on x86-64 says about the libraries that it needs. The offsets are
 * those of the System V ABI's 64-bit structures, which {@code man 5 elf} lists.
 */
final class ElfFile {
  private static final int MAGIC = 0x464c457f;
  private static final int X86_64 = 62;
  private static final int HEADER_BYTES = 64;
  private static final int SEGMENT_BYTES = 56;
  private static final int SECTION_BYTES = 64;
  private static final int DYNAMIC = 6;
  private static final int VERSIONS_NEEDED = 0x6ffffffe;
  private static final int NEEDED = 1;
  private static final int LONGEST_NAME = 256;

  /** The one kind of damage that the system's loader does not notice. It dies of it instead. */
  static final class CutShort extends IOException {
    private static final long serialVersionUID = 1;

    CutShort() {
      super("it is cut short");
    }
  }

  private record Section(int type, long offset, long size, int link, int count) {}

  private final FileChannel file;
  private final List<Section> sections = new ArrayList<>();

  private ElfFile(FileChannel file) throws IOException {
    this.file = file;
    ByteBuffer header = read(0, HEADER_BYTES);
    if (header.getInt(0) != MAGIC || header.getShort(18) != X86_64) {
      throw new IOException("it is not a library for x86-64");
    }
    for (int k = 0; k < header.getChar(56); k++) {
      ByteBuffer segment = read(header.getLong(32) + (long) k * SEGMENT_BYTES, SEGMENT_BYTES);
      read(segment.getLong(8) + segment.getLong(32), 0);
    }
    for (int k = 0; k < header.getChar(60); k++) {
      ByteBuffer entry = read(header.getLong(40) + (long) k * SECTION_BYTES, SECTION_BYTES);
      sections.add(
          new Section(
              entry.getInt(4),
              entry.getLong(24),
              entry.getLong(32),
              entry.getInt(40),
              entry.getInt(44)));
    }
  }

  /** The names of the libraries that it needs. It throws if the file is damaged. */
  static List<String> needs(Path library) throws IOException {
    try (FileChannel channel = FileChannel.open(library)) {
      ElfFile elf = new ElfFile(channel);
      List<String> names = new ArrayList<>();
      // The loader needs no sections, so a library may have been stripped of them.
      for (long at : elf.sections.isEmpty() ? List.<Long>of() : elf.placesOfNeeds()) {
        names.add(elf.nameAt(at));
      }
      return names;
    }
  }

  /**
   * Makes a library need others in place of some. NVIDIA names each symbol's version after its
   * library, so those versions change too. No new name may be longer than the old.
   */
  static void renameNeeds(Path library, Map<String, String> newNames) throws IOException {
    try (FileChannel channel =
        FileChannel.open(library, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
      ElfFile elf = new ElfFile(channel);
      // The linker stores equal names once, so this renames the versions as well.
      for (long at : elf.placesOfNeeds()) {
        String old = elf.nameAt(at);
        byte[] name = newNames.getOrDefault(old, old).getBytes(StandardCharsets.US_ASCII);
        channel.write(ByteBuffer.wrap(Arrays.copyOf(name, old.length())), at);
      }
      elf.rehashVersions();
    }
  }

  private List<Long> placesOfNeeds() throws IOException {
    Section dynamic = section(DYNAMIC);
    List<Long> places = new ArrayList<>();
    for (long at = 0; at < dynamic.size; at += 2 * Long.BYTES) {
      ByteBuffer entry = read(dynamic.offset + at, 2 * Long.BYTES);
      if (entry.getLong(0) == NEEDED) {
        places.add(namesOf(dynamic) + entry.getLong(8));
      }
    }
    return places;
  }

  /** The loader compares a version's hash before its name. */
  private void rehashVersions() throws IOException {
    Section needs = section(VERSIONS_NEEDED);
    long at = needs.offset;
    for (int library = 0; library < needs.count; library++) {
      ByteBuffer need = read(at, 16);
      long versionAt = at + need.getInt(8);
      for (int k = 0; k < need.getChar(2); k++) {
        ByteBuffer version = read(versionAt, 16);
        version.putInt(0, hash(nameAt(namesOf(needs) + version.getInt(8))));
        file.write(version, versionAt);
        versionAt += version.getInt(12);
      }
      at += need.getInt(12);
    }
  }

  /** The ABI's hash function. */
  private static int hash(String name) {
    int hash = 0;
    for (int i = 0; i < name.length(); i++) {
      hash = (hash << 4) + name.charAt(i);
      hash = (hash ^ ((hash & 0xf0000000) >>> 24)) & 0x0fffffff;
    }
    return hash;
  }

  private Section section(int type) throws IOException {
    for (Section section : sections) {
      if (section.type == type && section.link >= 0 && section.link < sections.size()) {
        return section;
      }
    }
    throw new IOException("its table of sections is broken");
  }

  private long namesOf(Section section) {
    return sections.get(section.link).offset;
  }

  private String nameAt(long at) throws IOException {
    int length = (int) Math.max(1, Math.min(LONGEST_NAME, file.size() - at));
    String text = new String(read(at, length).array(), StandardCharsets.ISO_8859_1) + '\0';
    return text.substring(0, text.indexOf('\0'));
  }

  private ByteBuffer read(long at, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    if (at < 0 || at > file.size() - length || (length > 0 && file.read(bytes, at) < length)) {
      throw new CutShort();
    }
    return bytes.rewind();
  }
}
