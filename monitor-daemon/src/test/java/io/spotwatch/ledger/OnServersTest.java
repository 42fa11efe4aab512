package io.spotwatch.ledger;

import io.spotwatch.support.OnServers;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.extension.ExtendWith;

/** The ledger's tests again, on PostgreSQL and a bucket. */
@ExtendWith(OnServers.class)
class OnServersTest {
  @Nested
  class Storing extends StoreTest {}

  @Nested
  class Identities extends AdIdentityTest {}

  @Nested
  class Corrections extends CorrectionsTest {}

  @Nested
  class Relaying extends OutboxRelayTest {}

  @Nested
  class Redundancy extends RedundancyTest {}
}
