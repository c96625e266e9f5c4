package org.incnewton.internal.cuda.loading;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Images for the driver to load: from the cache on disk, or else from the compiler. */
public final class KernelImages {
  /** Several devices of one kind ask for the same image at the same time. */
  private static final Map<String, CompletableFuture<byte[]>> UNDER_WAY = new ConcurrentHashMap<>();

  private final Nvrtc compiler;
  private final KernelCache cache = new KernelCache(PrivateDirectory.cache());
  private final KernelSource source;
  private final String fingerprint;

  public KernelImages(KernelSource source, Nvrtc compiler) {
    this.source = source;
    this.compiler = compiler;
    fingerprint = compiler.fingerprint(source);
  }

  /** Reads or compiles the image on a thread of its own. */
  public CompletableFuture<byte[]> start() {
    CompletableFuture<byte[]> image =
        UNDER_WAY.computeIfAbsent(
            fingerprint,
            key ->
                CompletableFuture.supplyAsync(
                    () -> cache.read(key).orElseGet(this::compile), KernelImages::inBackground));
    return image.whenComplete((bytes, failure) -> UNDER_WAY.remove(fingerprint, image));
  }

  private static void inBackground(Runnable job) {
    Thread thread = new Thread(job, "incnewton-nvrtc");
    thread.setDaemon(true);
    thread.start();
  }

  /** Compiles afresh, and replaces what the cache holds. */
  public byte[] compile() {
    byte[] image = compiler.compile(source).image();
    cache.write(fingerprint, image);
    return image;
  }
}
