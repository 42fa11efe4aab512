package io.spotwatch.audit.log;

import io.spotwatch.support.OnServers;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(OnServers.class)
class AuditOnServersTest extends AuditTest {}
