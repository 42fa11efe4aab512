package io.spotwatch.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import io.spotwatch.base.event.Json;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.subethamail.smtp.RejectException;
import org.subethamail.smtp.server.SMTPServer;

/** A real HTTP receiver and a real SMTP server on loopback, and what they have taken. */
public final class Inbox implements AutoCloseable {
  /** One request to the webhook. */
  public record Post(String body, String signature) {
    public JsonNode json() {
      return Json.read(body, JsonNode.class);
    }
  }

  public final List<Post> posts = new CopyOnWriteArrayList<>();
  public final List<MimeMessage> mails = new CopyOnWriteArrayList<>();
  public final AtomicInteger refusals = new AtomicInteger();

  /** While this is set, both refuse. */
  public volatile boolean isBroken;

  private final HttpServer http =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  private final SMTPServer smtp;

  public Inbox() throws IOException {
    http.createContext(
        "/",
        exchange -> {
          Post post =
              new Post(
                  new String(exchange.getRequestBody().readAllBytes(), UTF_8),
                  exchange.getRequestHeaders().getFirst("Spotwatch-Signature"));
          boolean isRefused = isBroken;
          if (isRefused) {
            refusals.incrementAndGet();
          } else {
            posts.add(post);
          }
          exchange.sendResponseHeaders(isRefused ? 503 : 204, -1);
          exchange.close();
        });
    http.start();
    smtp =
        SMTPServer.port(0)
            .bindAddress(InetAddress.getLoopbackAddress())
            .messageHandler(
                (context, from, to, data) -> {
                  if (isBroken) {
                    throw new RejectException(451, "try later");
                  }
                  try {
                    mails.add(
                        new MimeMessage(
                            Session.getInstance(new Properties()), new ByteArrayInputStream(data)));
                  } catch (MessagingException malformed) {
                    throw new AssertionError(malformed);
                  }
                })
            .build();
    smtp.start();
  }

  public URI webhook() {
    return URI.create("http://127.0.0.1:" + http.getAddress().getPort() + "/hook");
  }

  public URI smtp() {
    return URI.create("smtp://127.0.0.1:" + smtp.getPortAllocated());
  }

  /** The first line of each alert that the webhook took. */
  public List<String> subjects() {
    return posts.stream()
        .map(post -> post.json().get("text").asText().lines().findFirst().orElseThrow())
        .toList();
  }

  @Override
  public void close() {
    http.stop(0);
    smtp.stop();
  }
}
