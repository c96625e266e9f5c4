package org.incnewton.internal.cuda.driver;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntSupplier;
import jcuda.Pointer;
import jcuda.driver.CUevent;
import jcuda.driver.CUevent_flags;
import jcuda.driver.CUstream;
import jcuda.driver.CUstream_flags;
import jcuda.driver.JCudaDriver;
import jcuda.jcusolver.JCusolverDn;
import jcuda.jcusolver.cusolverDnHandle;
import jcuda.jcusolver.cusolverDnParams;
import jcuda.runtime.cudaStream_t;
import org.incnewton.DeviceException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.loading.Api;
import org.incnewton.internal.cuda.loading.KernelSource;

/**
 * What is slow to make on a GPU: streams, pinned buffers, modules and the libraries' handles. They
 * serve one {@link Device} at a time, and one set for each GPU is kept for the next fit.
 */
final class DeviceHandles {
  private static final Map<Integer, DeviceHandles> IDLE = new ConcurrentHashMap<>();

  /** Each formula has a module of its own, and a process may go on meeting new ones. */
  private static final int MOST_MODULES = 64;

  /** cuSOLVER's handle, and the options of its 64-bit routines. */
  record SolverHandle(cusolverDnHandle handle, cusolverDnParams parameters) {}

  final Context context;
  final Card card;
  final CUstream work = new CUstream();

  /** Brings the next block of streamed rows while the work stream uses the last. */
  final CUstream copies = new CUstream();

  /** The kinds of problem whose kernels have agreed with the CPU. */
  final Set<Object> checked = new HashSet<>();

  private final List<CUstream> streams = new ArrayList<>();
  private final Deque<IntSupplier> releases = new ArrayDeque<>();
  private final Map<KernelSource, KernelModule> modules = new HashMap<>();
  private final Map<String, CUevent> events = new HashMap<>();
  private @Nullable Staging staging;
  private @Nullable Cublas blas;
  private @Nullable SolverHandle solver;

  private DeviceHandles(Context context) {
    this.context = context;
    card = Context.card(context.number);
  }

  static DeviceHandles take(int number) {
    DeviceHandles idle = IDLE.remove(number);
    if (idle != null) {
      return idle;
    }
    DeviceHandles fresh = new DeviceHandles(Context.of(number));
    try {
      fresh.create(fresh.work);
      fresh.create(fresh.copies);
      return fresh;
    } catch (DeviceException e) {
      fresh.destroy();
      throw e;
    }
  }

  /** Keeps them for the next user, unless something failed or another set is kept already. */
  void giveBack() {
    if (context.hasFailed()
        || modules.size() > MOST_MODULES
        || IDLE.putIfAbsent(context.number, this) != null) {
      destroy();
    }
  }

  static void destroyIdle() {
    for (Integer number : List.copyOf(IDLE.keySet())) {
      Optional.ofNullable(IDLE.remove(number)).ifPresent(DeviceHandles::destroy);
    }
  }

  private void create(CUstream stream) {
    context.call(
        "cuStreamCreate",
        () -> JCudaDriver.cuStreamCreate(stream, CUstream_flags.CU_STREAM_NON_BLOCKING));
    streams.add(stream);
    atDestruction(() -> JCudaDriver.cuStreamDestroy(stream));
  }

  KernelModule module(KernelSource source) {
    return modules.computeIfAbsent(source, key -> new KernelModule(this, key));
  }

  Staging staging() {
    if (staging == null) {
      staging = new Staging(this);
    }
    return staging;
  }

  Cublas blas() {
    if (blas == null) {
      blas = new Cublas(this);
    }
    return blas;
  }

  SolverHandle solver() {
    if (solver == null) {
      cusolverDnHandle handle = new cusolverDnHandle();
      cusolverDnParams parameters = new cusolverDnParams();
      context.call(Api.SOLVER, "cusolverDnCreate", () -> JCusolverDn.cusolverDnCreate(handle));
      atDestruction(() -> JCusolverDn.cusolverDnDestroy(handle));
      context.call(
          Api.SOLVER,
          "cusolverDnSetStream",
          () -> JCusolverDn.cusolverDnSetStream(handle, new cudaStream_t(work)));
      context.call(
          Api.SOLVER,
          "cusolverDnCreateParams",
          () -> JCusolverDn.cusolverDnCreateParams(parameters));
      atDestruction(() -> JCusolverDn.cusolverDnDestroyParams(parameters));
      solver = new SolverHandle(handle, parameters);
    }
    return solver;
  }

  Pointer pinned(long bytes) {
    Pointer pointer = new Pointer();
    context.call("cuMemHostAlloc", () -> JCudaDriver.cuMemHostAlloc(pointer, bytes, 0));
    atDestruction(() -> JCudaDriver.cuMemFreeHost(pointer));
    return pointer;
  }

  /** The event for one purpose, made when it is first asked for. */
  CUevent event(String purpose) {
    return events.computeIfAbsent(
        purpose,
        key -> {
          CUevent event = new CUevent();
          context.call(
              "cuEventCreate",
              () -> JCudaDriver.cuEventCreate(event, CUevent_flags.CU_EVENT_DISABLE_TIMING));
          atDestruction(() -> JCudaDriver.cuEventDestroy(event));
          return event;
        });
  }

  void record(CUevent event, CUstream stream) {
    context.call("cuEventRecord", () -> JCudaDriver.cuEventRecord(event, stream));
  }

  void await(CUevent event, CUstream stream) {
    context.call("cuStreamWaitEvent", () -> JCudaDriver.cuStreamWaitEvent(stream, event, 0));
  }

  void synchronize() {
    context.call("work on the GPU", () -> JCudaDriver.cuStreamSynchronize(work));
  }

  /** Waits until no memory is in use, whatever has failed. */
  void drain() {
    streams.forEach(stream -> context.release(() -> JCudaDriver.cuStreamSynchronize(stream)));
  }

  /** Releases run in the reverse of the order that they were registered in. */
  void atDestruction(IntSupplier release) {
    releases.push(release);
  }

  private void destroy() {
    modules.values().forEach(KernelModule::awaitCompiler);
    while (!releases.isEmpty()) {
      context.release(releases.pop());
    }
  }
}
