package io.spotwatch.web;

import io.javalin.security.RouteRole;

/**
 * Who may use a route, where it is not as usual. The usual is that reading needs a viewer with no
 * limit, and changing needs an operator; so a new route is closed to clients until it says
 * otherwise.
 */
enum Audience implements RouteRole {
  /** Limited viewers too. Such a route reads nothing but through a {@link View}. */
  CLIENTS,
  ADMINS
}
