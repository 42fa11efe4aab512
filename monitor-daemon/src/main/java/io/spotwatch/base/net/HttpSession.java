package io.spotwatch.base.net;

import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLPeerUnverifiedException;
import okhttp3.Call;
import okhttp3.Cookie;
import okhttp3.CookieJar;
import okhttp3.Dns;
import okhttp3.EventListener;
import okhttp3.HttpUrl;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import org.jspecify.annotations.Nullable;

/**
 * The requests of one listener, made one at a time and with the same cookies. Failures are told in
 * words for the operator. Any thread may close it, which breaks the request under way.
 */
public final class HttpSession implements AutoCloseable {
  private static final int MAX_COOKIES = 100;
  private static final int MAX_REFUSAL_BYTES = 400;

  /** The server answered, but not with what was asked for. */
  public static final class Refusal extends IOException {
    private static final long serialVersionUID = 1L;
    private final int status;
    private final String text;

    Refusal(Response response) {
      super(("Server returned " + response.code() + " " + response.message()).strip());
      status = response.code();
      text = startOf(response);
    }

    /** The start of what the server said, on one line. */
    public String text() {
      return text;
    }

    private static String startOf(Response response) {
      try {
        return response
            .peekBody(MAX_REFUSAL_BYTES)
            .string()
            .replaceAll("[\\s\\p{Cc}]+", " ")
            .strip();
      } catch (IOException unreadable) {
        return "";
      }
    }

    public int status() {
      return status;
    }
  }

  private final OkHttpClient client;
  private final String userAgent;
  private volatile @Nullable Call call;
  private volatile String server = "";
  private volatile boolean closed;

  /**
   * Begins a session with no cookies.
   *
   * @param attempt how many sessions before it have failed; each prefers another of a name's
   *     addresses, since one may accept connections and serve nothing
   */
  public HttpSession(Http http, String userAgent, int attempt) {
    this.userAgent = userAgent;
    Dns dns = http.client().dns();
    client =
        http.client()
            .newBuilder()
            .cookieJar(new Cookies())
            .dns(name -> rotated(dns.lookup(name), attempt))
            .eventListener(
                new EventListener() {
                  @Override
                  public void proxySelectStart(Call started, HttpUrl hop) {
                    server = hop.host() + ":" + hop.port();
                  }
                })
            .build();
  }

  /**
   * A successful response, which the caller closes.
   *
   * @param patience how long the server may be silent, before its answer or within it
   */
  public Response get(HttpUrl url, Map<String, String> headers, Duration patience)
      throws IOException {
    return send(new Request.Builder().url(url), headers, patience, client.newBuilder());
  }

  /** A redirect is a refusal, since following it would send no body and seem to succeed. */
  public String postJson(HttpUrl url, Map<String, String> headers, byte[] body, Duration patience)
      throws IOException {
    Request.Builder request =
        new Request.Builder()
            .url(url)
            .post(RequestBody.create(body, MediaType.get("application/json")));
    try (Response response =
        send(
            request,
            headers,
            patience,
            client.newBuilder().followRedirects(false).callTimeout(patience.multipliedBy(3)))) {
      return Messages.line(response.peekBody(1000).string());
    }
  }

  private Response send(
      Request.Builder request,
      Map<String, String> headers,
      Duration patience,
      OkHttpClient.Builder calls)
      throws IOException {
    request.header("User-Agent", userAgent);
    headers.forEach(request::header);
    Call started =
        calls.connectTimeout(patience).readTimeout(patience).build().newCall(request.build());
    call = started;
    if (closed) {
      started.cancel();
    }
    Response response;
    try {
      response = started.execute();
    } catch (IOException failure) {
      throw explained(failure, server, patience);
    }
    if (!response.isSuccessful()) {
      try (response) {
        throw new Refusal(response);
      }
    }
    return response;
  }

  /** All by which a server could tell this listener from another. */
  public String identityAt(HttpUrl url) {
    return url + " " + client.cookieJar().loadForRequest(url).stream().map(Cookie::value).toList();
  }

  public boolean isClosed() {
    return closed;
  }

  @Override
  public void close() {
    closed = true;
    Call current = call;
    if (current != null) {
      current.cancel();
    }
  }

  /** {@code server} is its host and port. */
  public static IOException explained(IOException failure, String server, Duration patience) {
    String words = InputException.explain(failure);
    if (failure instanceof SSLPeerUnverifiedException) {
      words = "the certificate of " + server + " is not trusted (it is for another name)";
    } else if (failure.getCause() instanceof CertificateException) {
      words =
          "the certificate of "
              + server
              + " is not trusted ("
              + InputException.rootMessage(failure)
              + "); if its authority is your own, name it in SSL_CERT_FILE";
    } else if (failure instanceof UnknownHostException) {
      words = "the host name " + words.replaceFirst(":.*", "") + " is not known";
    } else if (failure instanceof ConnectException) {
      words = "connecting to " + server + " failed: " + InputException.rootMessage(failure);
    } else if (failure instanceof InterruptedIOException) {
      words = "nothing arrived for " + patience.toSeconds() + " s";
    }
    return new IOException(words, failure);
  }

  private static List<InetAddress> rotated(List<InetAddress> addresses, int steps) {
    List<InetAddress> copy = new ArrayList<>(addresses);
    Collections.rotate(copy, -steps);
    return copy;
  }

  /** Kept in memory. OkHttp decides which of them a request may have. */
  private static final class Cookies implements CookieJar {
    private final Map<List<String>, Cookie> all = new LinkedHashMap<>();

    @Override
    public synchronized void saveFromResponse(HttpUrl url, List<Cookie> cookies) {
      cookies.forEach(one -> all.put(List.of(one.name(), one.domain(), one.path()), one));
      while (all.size() > MAX_COOKIES) {
        all.remove(all.keySet().iterator().next());
      }
    }

    @Override
    public synchronized List<Cookie> loadForRequest(HttpUrl url) {
      all.values().removeIf(one -> one.expiresAt() <= System.currentTimeMillis());
      return all.values().stream().filter(one -> one.matches(url)).toList();
    }
  }
}
