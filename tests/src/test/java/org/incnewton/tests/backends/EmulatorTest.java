package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jcuda.Pointer;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import org.incnewton.DeviceException;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.spi.Precision;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The emulator catches the mistakes that a real device punishes. */
@Tag(Gpu.TAG)
class EmulatorTest {
  private static final int N = KernelModule.BLOCK;
  private static final KernelSource SOURCE =
      KernelSource.generated(
          """
          #include "common.cuh"
          KERNEL reverse(double* values, int withBarrier) {
            __shared__ double tile[kBlock];
            tile[threadIdx.x] = 0;
            __syncthreads();
            tile[threadIdx.x] = threadIdx.x;
            if (withBarrier) __syncthreads();
            values[threadIdx.x] = tile[kBlock - 1 - threadIdx.x];
          }
          KERNEL fill(double* values, int last) {
            if (threadInGrid() <= last) values[threadInGrid()] = 1;
          }
          KERNEL shuffleInHalfAWarp(double* values) {
            if (threadIdx.x % kWarp < 16) values[threadIdx.x] = teamSum(1.0);
            __syncthreads();
          }
          KERNEL countBlocks(double* values, int atomically) {
            if (atomically) atomicAdd(values + threadIdx.x, 1.0);
            else values[threadIdx.x] += 1;
          }
          KERNEL readNextBlock(double* values) {
            if (threadIdx.x == 0) values[blockIdx.x] = values[blockIdx.x + 1];
          }
          KERNEL takeTickets(int* counter, double* tickets) {
            tickets[threadIdx.x] = atomicAdd(counter, 1);
          }
          """);

  private Device device;
  private KernelModule kernels;
  private DeviceBuffer values;

  @BeforeEach
  void open() {
    Emulator.begin();
    device = Gpu.openFirst();
    kernels = device.kernels(SOURCE);
    values = device.memory().allocate(N * Double.BYTES);
  }

  @AfterEach
  void close() {
    if (device != null) {
      device.close();
    }
    Emulator.end();
  }

  private double[] read() {
    double[] result = new double[N];
    device.download(values.address(), Precision.FLOAT64, result, N);
    return result;
  }

  private void assertCaught(Runnable mistake, String complaint) {
    assertThat(Emulator.lastComplaint()).isEmpty();
    assertThatThrownBy(
            () -> {
              mistake.run();
              device.synchronize();
            })
        .isInstanceOf(DeviceException.class);
    assertThat(Emulator.lastComplaint()).contains(complaint);
  }

  @Test
  void aMissingBarrier() {
    kernels.launch("reverse", 1, values, 1);
    assertThat(read()).startsWith(255, 254, 253).endsWith(0);
    assertCaught(() -> kernels.launch("reverse", 1, values, 0), "a barrier is missing");
  }

  @Test
  void aSumAcrossBlocksWithoutAtomics() {
    device.clear(values.address(), values.bytes());
    kernels.launch("countBlocks", 3, values, 1);
    kernels.launch("countBlocks", 1, values, 0);
    assertThat(read()).containsOnly(4);
    assertCaught(() -> kernels.launch("countBlocks", 2, values, 0), "race between blocks");
  }

  @Test
  void aReadOfWhatAnotherBlockWrites() {
    assertCaught(() -> kernels.launch("readNextBlock", 2, values), "race between blocks");
  }

  @ParameterizedTest
  @ValueSource(strings = {"kernel", "cuBLAS", "copy", "clear"})
  void aPointerToAnotherDevice(String use) {
    Emulator.set("devices", 2);
    try (Device other = Device.open(1)) {
      long foreign = other.memory().zeros(values.bytes()).address();
      device.receive(other, foreign, values.address(), values.bytes());
      assertThat(read()).containsOnly(0);
      DeviceMatrix here = new DeviceMatrix(values.address(), 4, Precision.FLOAT64);
      DeviceMatrix there = new DeviceMatrix(foreign, 4, Precision.FLOAT64);
      switch (use) {
        case "kernel" ->
            assertCaught(() -> kernels.launch("fill", 1, foreign, 0), "on another device");
        case "cuBLAS" ->
            assertCaught(() -> device.blas().addProducts(there, 1, 4, here), "on another device");
        case "copy" ->
            assertCaught(() -> device.copy(foreign, values.address(), 8), "outside this device's");
        default -> assertCaught(() -> device.clear(foreign, 8), "outside this device's");
      }
      other.synchronize();
    }
  }

  @Test
  void aWriteOneEntryOutOfBounds() {
    kernels.launch("fill", 2, values, N - 1);
    assertThat(read()).containsOnly(1);
    assertCaught(() -> kernels.launch("fill", 2, values, N), "write out of bounds");
  }

  @ParameterizedTest
  @CsvSource({"15, leading dimension of C", "17, C lies outside its device allocation"})
  void aWrongLeadingDimension(int pitch, String complaint) {
    DeviceMatrix rows =
        new DeviceMatrix(device.memory().zeros(16 * Double.BYTES).address(), 16, Precision.FLOAT64);
    device
        .blas()
        .addProducts(rows, 1, 16, new DeviceMatrix(values.address(), 16, Precision.FLOAT64));
    device.synchronize();
    assertCaught(
        () ->
            device
                .blas()
                .addProducts(
                    rows, 1, 16, new DeviceMatrix(values.address(), pitch, Precision.FLOAT64)),
        complaint);
  }

  /** The product has no way to make this mistake, so it is made with JCuda itself. */
  @Test
  void aReadBeforeSynchronising() {
    device.upload(new double[] {42}, Precision.FLOAT64, values.address());
    device.synchronize();
    CUdevice first = new CUdevice();
    CUcontext context = new CUcontext();
    CUstream stream = new CUstream();
    Pointer host = new Pointer();
    JCudaDriver.cuDeviceGet(first, 0);
    JCudaDriver.cuDevicePrimaryCtxRetain(context, first);
    JCudaDriver.cuCtxPushCurrent(context);
    JCudaDriver.cuStreamCreate(stream, 0);
    JCudaDriver.cuMemHostAlloc(host, Double.BYTES, 0);
    JCudaDriver.cuMemcpyDtoHAsync(
        host, new CUdeviceptr().withByteOffset(values.address()), Double.BYTES, stream);
    double early = host.getByteBuffer().getDouble();
    JCudaDriver.cuStreamSynchronize(stream);
    double late = host.getByteBuffer().getDouble();
    JCudaDriver.cuMemFreeHost(host);
    JCudaDriver.cuStreamDestroy(stream);
    JCudaDriver.cuCtxPopCurrent(context);
    assertThat(early).isNaN();
    assertThat(late).isEqualTo(42);
  }

  @Test
  void aShuffleThatSomeLanesSkip() {
    assertCaught(
        () -> kernels.launch("shuffleInHalfAWarp", 1, values), "lanes that never reach it");
  }

  @Test
  void aBlockBeyondItsLaunchBound() {
    assertCaught(() -> kernels.launchShaped("fill", 1, N + 1, values, 0), "too large");
  }

  @Test
  void anArgumentOfTheWrongSize() {
    assertCaught(() -> kernels.launch("fill", 1, values, 0L), "16 bytes of arguments, not 12");
  }

  @Test
  void aUseAfterFreeing() {
    values.close();
    device.memory().releaseSpare();
    assertCaught(() -> kernels.launch("fill", 1, values, 0), "write out of bounds");
  }

  @Test
  void aLeak() {
    assertThatThrownBy(Emulator::end).hasMessageContaining("leaked allocations");
  }

  @Test
  void newMemoryIsNaNAndHiddenFromTheHost() throws IOException {
    assertThat(Arrays.stream(read())).allMatch(value -> value.isNaN());
    Stream<String> permissions =
        Files.readAllLines(Path.of("/proc/self/maps")).stream()
            .map(line -> line.split("[- ]", 3))
            .filter(
                range ->
                    Long.parseUnsignedLong(range[0], 16) <= values.address()
                        && values.address() < Long.parseUnsignedLong(range[1], 16))
            .map(range -> range[2].substring(0, 3));
    assertThat(permissions).containsExactly("---");
  }

  @Test
  void threadsRunInShuffledOrder() {
    kernels.launch("takeTickets", 1, device.memory().zeros(Integer.BYTES), values);
    double[] inOrder = IntStream.range(0, N).asDoubleStream().toArray();
    assertThat(read()).isNotEqualTo(inOrder).containsExactlyInAnyOrder(inOrder);
  }
}
