package io.spotwatch.web.alert;

import java.time.Duration;
import java.util.Set;

/**
 * One destination of an entry under {@code alerts}.
 *
 * @param after how long a trouble must last, or a window have been closed
 */
public record AlertRule(Set<Alert.Event> events, Duration after, Destination destination) {}
