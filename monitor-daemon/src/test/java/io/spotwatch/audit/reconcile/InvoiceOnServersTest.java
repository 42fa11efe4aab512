package io.spotwatch.audit.reconcile;

import io.spotwatch.support.OnServers;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(OnServers.class)
class InvoiceOnServersTest extends InvoiceTest {}
