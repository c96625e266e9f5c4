package org.incnewton.io.internal.bytes;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.incnewton.InvalidInputException;

/** A stream, with a look ahead at how it begins. */
public final class Bytes extends PushbackInputStream {
  Bytes(InputStream in) {
    super(in, Signature.LENGTH);
  }

  /** The next few bytes, one character each, left unread. */
  public String beginning() throws IOException {
    byte[] first = readNBytes(Signature.LENGTH);
    unread(first);
    return new String(first, StandardCharsets.ISO_8859_1);
  }

  /** Opens a file that the user named; a wrong name is bad input like any other. */
  public static InputStream open(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new InvalidInputException(file + ": this is a folder, not a file");
    }
    try {
      return Files.newInputStream(file);
    } catch (NoSuchFileException absent) {
      throw new InvalidInputException(file + ": no such file");
    } catch (AccessDeniedException denied) {
      throw new InvalidInputException(file + ": no permission to read it");
    } catch (FileSystemException unusable) {
      throw new InvalidInputException(file + ": " + unusable.getReason());
    }
  }
}
