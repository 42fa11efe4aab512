package io.spotwatch.web;

import io.javalin.security.RouteRole;
import io.spotwatch.web.access.Role;

/** Who may use a route. A new one is for the staff until it says otherwise. */
enum Audience implements RouteRole {
  /** Limited viewers too. Such a route reads nothing but through a {@link View}. */
  CLIENTS,
  /** Reading needs a viewer with no limit, and changing an operator. */
  STAFF,
  ADMINS;

  Role leastRole(boolean isReading) {
    return this == ADMINS ? Role.ADMIN : isReading ? Role.VIEWER : Role.OPERATOR;
  }
}
