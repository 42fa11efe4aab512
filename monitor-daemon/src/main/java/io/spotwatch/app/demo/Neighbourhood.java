package io.spotwatch.app.demo;

import com.fasterxml.jackson.databind.JsonNode;
import io.javalin.Javalin;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;

/**
 * What a monitoring firm has around its daemon: a chat channel for alerts, streams, and a client's
 * order.
 */
final class Neighbourhood implements AutoCloseable {
  private static final Duration BLOCK = Duration.ofMillis(500);

  @FunctionalInterface
  private interface Broadcast {
    void sendTo(OutputStream listener) throws IOException, InterruptedException;
  }

  private final Javalin server;

  Neighbourhood(PrintStream out, List<Station.Ad> ads, Television television) {
    server =
        Javalin.create(
                config -> {
                  config.startup.showJavalinBanner = false;
                  config.startup.showOldJavalinVersionWarning = false;
                  config.startup.startupWatcherEnabled = false;
                  config.routes.post(
                      "/hook",
                      request ->
                          out.printf(
                              "%nA webhook receives:%n%s",
                              Json.read(request.body(), JsonNode.class)
                                  .get("text")
                                  .asText()
                                  .indent(4)));
                  stream(config, "/radio-3.wav", "audio/wav", listener -> broadcast(listener, ads));
                  stream(config, "/tv-1.avi", "video/x-msvideo", television::broadcast);
                })
            .start("127.0.0.1", 0);
  }

  String address() {
    return "http://127.0.0.1:" + server.port() + "/";
  }

  /** Buys a minute on both stations. The ad airs only on the first, so one unit is missed. */
  static void placeOrder(String daemonAddress, Station.Ad ad, ZonedDateTime start)
      throws IOException, InterruptedException {
    LocalTime from = start.toLocalTime().truncatedTo(ChronoUnit.SECONDS).plusSeconds(2);
    String rest =
        String.join(
            ",",
            ad.id(),
            start.plusSeconds(2).toLocalDate().toString(),
            from.toString(),
            from.plusMinutes(1).toString(),
            "1",
            "120.00");
    String sheet =
        "line,channel,creative,startDate,from,to,count,rate\n1,radio-1,"
            + rest
            + "\n2,radio-2,"
            + rest
            + "\n";
    HttpResponse<String> answer =
        HttpClient.newHttpClient()
            .send(
                HttpRequest.newBuilder(
                        URI.create(daemonAddress + "api/v1/orders?name=Winter%20sale.csv"))
                    .POST(HttpRequest.BodyPublishers.ofString(sheet))
                    .build(),
                HttpResponse.BodyHandlers.ofString());
    if (answer.statusCode() != 201) {
      throw new IOException("the demo's order was refused: " + answer.body());
    }
  }

  @Override
  public void close() {
    server.stop();
  }

  private static void stream(
      io.javalin.config.JavalinConfig config, String path, String mediaType, Broadcast broadcast) {
    config.routes.get(
        path,
        request -> {
          try {
            broadcast.sendTo(request.contentType(mediaType).res().getOutputStream());
          } catch (IOException hungUp) {
            // That is how every stream ends.
          } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
          }
        });
  }

  /** Sends in real time until the listener hangs up. */
  private static void broadcast(OutputStream listener, List<Station.Ad> ads)
      throws IOException, InterruptedException {
    int blockBytes = 2 * (int) Samples.of(BLOCK);
    listener.write(Wav.header(Samples.FORMAT, Integer.MAX_VALUE - 1));
    Deadline next = Clock.SYSTEM.deadlineIn(Duration.ZERO);
    for (long seed = System.currentTimeMillis(); ; seed++) {
      byte[] pcm =
          Sound.speech(seed, 15).then(ads.get(Math.floorMod(seed, ads.size())).sound()).toBytes();
      for (int at = 0; at + blockBytes <= pcm.length; at += blockBytes) {
        listener.write(pcm, at, blockBytes);
        listener.flush();
        next = next.plus(BLOCK);
        Clock.SYSTEM.sleep(next.remaining());
      }
    }
  }
}
