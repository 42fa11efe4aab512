package io.spotwatch.web;

import io.javalin.config.RoutesConfig;

/** Some of the API's routes. */
public interface Routes {
  void addTo(RoutesConfig routes);
}
