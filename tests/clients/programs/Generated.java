package javax.annotation;

/** The one class that the generated code needs and the generator's jar lacks. */
public @interface Generated {
  String[] value();

  String date() default "";

  String comments() default "";
}
