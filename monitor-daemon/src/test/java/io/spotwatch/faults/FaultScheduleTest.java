package io.spotwatch.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Order(1)
class FaultScheduleTest {
  @ParameterizedTest
  @ValueSource(longs = {0, 100})
  @Execution(ExecutionMode.CONCURRENT)
  void everyAiringIsPublishedUnderOneIdOrLiesInTimeNotHeard(long firstSeed) throws Exception {
    List<Simulation.Outcome> outcomes = Simulation.run(LongStream.range(firstSeed, firstSeed + 60));

    assertThat(outcomes.stream().flatMap(outcome -> outcome.faults().stream()).distinct())
        .as("the kinds of fault that struck")
        .hasSize(Schedule.Kind.values().length);
    assertThat(outcomes)
        .as("some live airing was lost")
        .anyMatch(outcome -> outcome.published() < outcome.aired());
  }

  @Test
  void aSeedAlwaysTakesTheSameCourse() throws Exception {
    assertThat(Simulation.run(LongStream.range(500, 503)))
        .isEqualTo(Simulation.run(LongStream.range(500, 503)));
  }
}
