package io.spotwatch.audio.ffmpeg;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class HostProcessTest {
  /** If it took that for a crash, the sources would be shared among ever more hosts. */
  @Test
  void aReaderKnowsThatItsJobWasClosedOnAnotherThread() throws Exception {
    HostProcess host = HostProcess.start(false);
    try {
      for (int i = 0; i < 500; i++) {
        HostProcess.Job job = host.newJob(HostProtocol.DECODE);
        job.out.writeUTF("");
        HostProtocol.write(job.out, Map.of());
        job.out.writeBoolean(true);
        job.out.flush();
        assertThat(job.in.read()).isEqualTo(HostProtocol.WANT);
        CompletableFuture<Boolean> wasClosed = CompletableFuture.supplyAsync(() -> readAll(job));

        job.close();

        assertThat(wasClosed.get(1, TimeUnit.MINUTES)).isTrue();
      }
    } finally {
      host.kill();
    }
  }

  private static boolean readAll(HostProcess.Job job) {
    try {
      job.in.readAllBytes();
      return job.isClosed();
    } catch (IOException ended) {
      return job.isClosed();
    }
  }
}
