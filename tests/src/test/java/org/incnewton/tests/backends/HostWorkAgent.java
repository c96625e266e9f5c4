package org.incnewton.tests.backends;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import java.util.Set;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;

/**
 * A Java agent that has the library's bytecode report to {@link HostWork}, so that no work escapes
 * the count for want of a call. The JVM must not have the vector kernels, which it cannot count.
 * Two things are left out: the upload, and the self-check, which runs once in a process.
 */
public final class HostWorkAgent implements ClassFileTransformer {
  private static final String COUNTER = "org/incnewton/tests/backends/HostWork";
  private static final String UPLOAD = ".*/cuda/(rows/RowLayout|rows/HalfFormat|driver/Staging).*";
  private static final String SELF_CHECK = "Device.checkOnce";
  private static final Set<String> FUNCTIONS =
      Set.of("fma", "sqrt", "exp", "expm1", "log", "log1p", "pow", "sin", "cos", "tanh");

  /** Past the local variables of any method. */
  private static final int SPARE_VARIABLES = 200;

  public static void premain(String options, Instrumentation jvm) {
    jvm.addTransformer(new HostWorkAgent());
  }

  @Override
  public byte[] transform(
      ClassLoader loader, String type, Class<?> known, ProtectionDomain domain, byte[] code) {
    if (!type.startsWith("org/incnewton/")
        || type.startsWith("org/incnewton/test")
        || type.matches(UPLOAD)) {
      return code;
    }
    String owner = type.substring(type.lastIndexOf('/') + 1);
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    ClassVisitor counting =
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] thrown) {
            return new Counting(
                super.visitMethod(access, name, descriptor, signature, thrown), owner + "." + name);
          }
        };
    try {
      new ClassReader(code).accept(counting, 0);
      return writer.toByteArray();
    } catch (RuntimeException e) {
      // The JVM would ignore this, and run the class uncounted.
      e.printStackTrace();
      Runtime.getRuntime().halt(1);
      throw e;
    }
  }

  private static final class Counting extends MethodVisitor {
    private final int number;
    private final boolean pauses;

    Counting(MethodVisitor next, String name) {
      super(Opcodes.ASM9, next);
      number = HostWork.register(name);
      pauses = name.equals(SELF_CHECK);
    }

    private void report(String what, String arguments) {
      super.visitLdcInsn(number);
      super.visitMethodInsn(Opcodes.INVOKESTATIC, COUNTER, what, "(" + arguments + "I)V", false);
    }

    @Override
    public void visitCode() {
      super.visitCode();
      if (pauses) {
        super.visitMethodInsn(Opcodes.INVOKESTATIC, COUNTER, "pause", "()V", false);
      }
    }

    @Override
    public void visitInsn(int opcode) {
      switch (opcode) {
        case Opcodes.DADD, Opcodes.DSUB, Opcodes.DMUL, Opcodes.DDIV -> report("operate", "");
        case Opcodes.FADD, Opcodes.FSUB, Opcodes.FMUL, Opcodes.FDIV -> report("operate", "");
        case Opcodes.DALOAD, Opcodes.FALOAD, Opcodes.IALOAD, Opcodes.SALOAD -> {
          // The array and the index are on the stack. This adds the array again, and a 1.
          super.visitInsn(Opcodes.DUP2);
          super.visitInsn(Opcodes.POP);
          super.visitInsn(Opcodes.ICONST_1);
          report("read", "Ljava/lang/Object;I");
        }
        default -> {}
      }
      if (pauses && opcode == Opcodes.RETURN) {
        super.visitMethodInsn(Opcodes.INVOKESTATIC, COUNTER, "resume", "()V", false);
      }
      super.visitInsn(opcode);
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String descriptor, boolean onInterface) {
      if (owner.equals("java/lang/Math") && FUNCTIONS.contains(name)) {
        report("operate", "");
      } else if (owner.startsWith("[")) {
        super.visitInsn(Opcodes.DUP);
        report("readAll", "Ljava/lang/Object;");
      } else if (name.equals("arraycopy")
          || (owner.startsWith("java/") && descriptor.startsWith("(["))) {
        reportFirstArgument(Type.getArgumentTypes(descriptor), name.equals("arraycopy"));
      }
      super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
    }

    /**
     * An array that the JDK is handed counts as read whole, unless the last argument is a count.
     */
    private void reportFirstArgument(Type[] arguments, boolean counted) {
      for (int at = arguments.length - 1; at > 0; at--) {
        super.visitVarInsn(arguments[at].getOpcode(Opcodes.ISTORE), SPARE_VARIABLES + 2 * at);
      }
      super.visitInsn(Opcodes.DUP);
      if (counted) {
        super.visitVarInsn(Opcodes.ILOAD, SPARE_VARIABLES + 2 * (arguments.length - 1));
        report("read", "Ljava/lang/Object;I");
      } else {
        report("readAll", "Ljava/lang/Object;");
      }
      for (int at = 1; at < arguments.length; at++) {
        super.visitVarInsn(arguments[at].getOpcode(Opcodes.ILOAD), SPARE_VARIABLES + 2 * at);
      }
    }
  }
}
