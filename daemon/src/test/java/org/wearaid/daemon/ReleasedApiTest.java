package org.wearaid.daemon;

import static java.lang.reflect.Modifier.isAbstract;
import static java.lang.reflect.Modifier.isFinal;
import static java.lang.reflect.Modifier.isProtected;
import static java.lang.reflect.Modifier.isPublic;
import static java.lang.reflect.Modifier.isStatic;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.lang.constant.Constable;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The Java API of a release is still there. It is the public types of the library packages, and any
 * other of ours that their signatures name. A member counts where it is inherited too, so it may
 * move up to a supertype.
 */
class ReleasedApiTest {
  private static final List<String> LIBRARIES =
      List.of("block", "erasure", "model", "ftl-emu", "array", "nbd", "sim");
  private static final Pattern INTERNAL = Pattern.compile("org\\.wearaid\\.array\\.\\w+\\..*");
  private static final Pattern OURS = Pattern.compile("org\\.wearaid\\.[\\w.$]*\\w");

  private final Listing listing = new Listing();
  private final Set<String> visited = new HashSet<>();

  @Test
  void everyPublicTypeAndMemberIsStillThere() throws IOException, ClassNotFoundException {
    for (String module : LIBRARIES) {
      for (String name : classNames(EndToEnd.CHECKOUT.resolve(module + "/target/classes"))) {
        if (!INTERNAL.matcher(name).matches()) {
          visit(name);
        }
      }
    }
    listing.assertKeeps("java.txt");
  }

  private static List<String> classNames(Path classes) throws IOException {
    try (Stream<Path> files = Files.walk(classes)) {
      return files
          .map(file -> classes.relativize(file).toString())
          .filter(file -> file.endsWith(".class") && !file.endsWith("-info.class"))
          .map(file -> file.replaceFirst("\\.class$", "").replace('/', '.'))
          .toList();
    }
  }

  private void visit(String name) throws ClassNotFoundException {
    Class<?> type = Class.forName(name, false, getClass().getClassLoader());
    if (!isVisible(type) || !visited.add(name)) {
      return;
    }
    listing.add(brief(name), traitsOf(type));
    for (Member member : membersOf(type)) {
      String signature = signatureOf(member);
      listing.add(brief(name + " " + signature), traitsOf(type, member));
      for (Matcher named = OURS.matcher(signature); named.find(); ) {
        visit(named.group());
      }
    }
  }

  private static boolean isVisible(Class<?> type) {
    Class<?> outer = type.getEnclosingClass();
    return isOffered(type.getModifiers()) && (outer == null || isVisible(outer));
  }

  private static boolean isOffered(int modifiers) {
    return isPublic(modifiers) || isProtected(modifiers);
  }

  private static boolean isExtensible(Class<?> type) {
    return !isFinal(type.getModifiers())
        && !type.isSealed()
        && (type.isInterface()
            || Stream.of(type.getDeclaredConstructors())
                .anyMatch(c -> isOffered(c.getModifiers())));
  }

  private static List<Class<?>> lineageOf(Class<?> type) {
    List<Class<?>> lineage = new ArrayList<>(List.of(type));
    Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
        .forEach(parent -> lineage.addAll(lineageOf(parent)));
    return lineage;
  }

  private static List<String> traitsOf(Class<?> type) {
    List<String> traits = new ArrayList<>(List.of(type.isInterface() ? "interface" : "class"));
    for (Class<?> parent : lineageOf(type)) {
      if (parent != type && isVisible(parent) && !isImplied(parent)) {
        traits.add("is=" + brief(parent.getName()));
      }
    }
    if (!type.isInterface() && !isAbstract(type.getModifiers())) {
      traits.add("concrete");
    }
    if (isExtensible(type)) {
      // One more abstract method would break every implementation outside.
      Stream<Method> duties =
          Stream.of(type.getMethods()).filter(method -> isAbstract(method.getModifiers()));
      traits.add("implement=" + duties.map(Method::getName).sorted().collect(joining(",")));
    }
    return traits;
  }

  private static boolean isImplied(Class<?> parent) {
    return parent == Object.class || parent == Constable.class;
  }

  private static List<Member> membersOf(Class<?> type) {
    List<Member> members = new ArrayList<>(List.of(type.getDeclaredConstructors()));
    // These two leave out what is overridden or hidden.
    members.addAll(List.of(type.getFields()));
    members.addAll(List.of(type.getMethods()));
    for (Class<?> owner : isExtensible(type) ? lineageOf(type) : List.<Class<?>>of()) {
      Stream.<Member>concat(
              Stream.of(owner.getDeclaredFields()), Stream.of(owner.getDeclaredMethods()))
          .filter(member -> isProtected(member.getModifiers()))
          .forEach(members::add);
    }
    return members.stream()
        .filter(member -> isOffered(member.getModifiers()) && !member.isSynthetic())
        .filter(member -> OURS.matcher(member.getDeclaringClass().getName()).matches())
        .filter(member -> !isOnEveryObject(member))
        .toList();
  }

  private static boolean isOnEveryObject(Member member) {
    return Set.of(
            "boolean equals(java.lang.Object)", "int hashCode()", "java.lang.String toString()")
        .contains(typeOf(member) + " " + callOf(member));
  }

  private static String signatureOf(Member member) {
    return (callOf(member) + " " + typeOf(member)).strip();
  }

  private static String callOf(Member member) {
    if (!(member instanceof Executable executable)) {
      return member.getName();
    }
    return Stream.of(executable.getGenericParameterTypes())
        .map(Type::getTypeName)
        .collect(joining(", ", (member instanceof Method ? member.getName() : "new") + "(", ")"));
  }

  private static String typeOf(Member member) {
    return switch (member) {
      case Method method -> method.getGenericReturnType().getTypeName();
      case Field field -> field.getGenericType().getTypeName();
      default -> "";
    };
  }

  private static List<String> traitsOf(Class<?> type, Member member) {
    int modifiers = member.getModifiers();
    List<String> traits = new ArrayList<>();
    if (isPublic(modifiers)) {
      traits.add("public");
    }
    if (!(member instanceof Constructor<?>)) {
      traits.add(isStatic(modifiers) ? "static" : "instance");
    }
    if (member instanceof Field && !isFinal(modifiers)) {
      traits.add("assignable");
    }
    if (member instanceof Method
        && isExtensible(type)
        && !isFinal(modifiers)
        && !isStatic(modifiers)) {
      traits.add("overridable");
    }
    if (member instanceof Executable executable) {
      traits.add(checkedExceptionsOf(executable));
      if (executable.isVarArgs()) {
        traits.add("varargs");
      }
    }
    return traits;
  }

  /** One trait for all, since a caller's source breaks when one comes and when one goes. */
  private static String checkedExceptionsOf(Executable executable) {
    return Stream.of(executable.getExceptionTypes())
        .filter(
            e -> !RuntimeException.class.isAssignableFrom(e) && !Error.class.isAssignableFrom(e))
        .map(e -> brief(e.getName()))
        .sorted()
        .collect(joining(",", "throws=", ""));
  }

  private static String brief(String text) {
    return text.replaceAll("org\\.wearaid\\.|java\\.lang\\.(?=[A-Z])", "");
  }
}
