package io.spotwatch.web;

import java.util.List;

/** Some of the API's routes. */
public interface Routes {
  List<Route> routes();
}
