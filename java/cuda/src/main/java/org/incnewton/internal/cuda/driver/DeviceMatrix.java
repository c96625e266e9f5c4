package org.incnewton.internal.cuda.driver;

import jcuda.Pointer;
import org.incnewton.internal.spi.Precision;

/**
 * Matrix of common.cuh: rows that start {@code pitch} elements apart. To cuBLAS and cuSOLVER they
 * are columns, and the pitch is the leading dimension.
 */
public record DeviceMatrix(long address, long pitch, Precision precision) {
  /** A pitch that starts every row on a boundary of at least 64 bytes. */
  public static long alignedPitch(long columns) {
    return (columns + 15) & -16;
  }

  /** The part that starts at one entry. */
  public DeviceMatrix from(long row, long column) {
    return new DeviceMatrix(address + (row * pitch + column) * precision.bytes(), pitch, precision);
  }

  /** A matrix of the same layout, in a buffer. */
  public DeviceMatrix in(DeviceBuffer buffer) {
    return new DeviceMatrix(buffer.address(), pitch, precision);
  }

  public long bytes(long rows) {
    return rows * pitch * precision.bytes();
  }

  /** The suffix of the kernels that take it. */
  public String bits() {
    return precision == Precision.FLOAT32 ? "32" : "64";
  }

  Pointer pointer() {
    return DeviceBuffer.pointerTo(address);
  }
}
