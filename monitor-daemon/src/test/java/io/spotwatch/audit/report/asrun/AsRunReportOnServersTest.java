package io.spotwatch.audit.report.asrun;

import io.spotwatch.support.OnServers;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(OnServers.class)
class AsRunReportOnServersTest extends AsRunReportTest {}
