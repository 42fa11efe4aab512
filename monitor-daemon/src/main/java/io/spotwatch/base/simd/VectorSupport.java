package io.spotwatch.base.simd;

import java.util.Optional;

/** Finds out whether this JVM can use the Vector API, which is still an incubator module. */
public final class VectorSupport {
  static final Kernels BEST =
      isWanted()
          ? load()
              .filter(kernels -> kernels.lanes() >= 8 && kernels.lanes() <= 16)
              .orElse(Kernels.PLAIN)
          : Kernels.PLAIN;

  private VectorSupport() {}

  /** Only HotSpot's optimising compiler turns the API into instructions; elsewhere it crawls. */
  private static boolean isWanted() {
    String mode = System.getProperty("java.vm.info", "");
    return !"false".equals(System.getProperty("spotwatch.vectors"))
        && System.getProperty("os.arch", "").matches("amd64|x86_64")
        && System.getProperty("java.vm.name", "").endsWith("Server VM")
        && !System.getProperty("java.vm.version", "").contains("jvmci")
        && mode.startsWith("mixed mode")
        && !mode.contains("emulated-client");
  }

  /**
   * Adding the module on the command line would print a warning before every command's output. The
   * jar's manifest exports the loader that agents use, which does not.
   */
  public static Optional<Kernels> load() {
    try {
      Class.forName("jdk.internal.module.Modules")
          .getMethod("loadModule", String.class)
          .invoke(null, "jdk.incubator.vector");
      return Optional.of(
          Class.forName("io.spotwatch.base.simd.VectorKernels")
              .asSubclass(Kernels.class)
              .getDeclaredConstructor()
              .newInstance());
    } catch (ReflectiveOperationException | LinkageError absent) {
      return Optional.empty();
    }
  }
}
