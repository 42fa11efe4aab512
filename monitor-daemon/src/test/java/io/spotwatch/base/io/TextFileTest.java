package io.spotwatch.base.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextFileTest {
  private final List<String> notes = new ArrayList<>();

  private String decode(String text, String saved, Charset stated) {
    return TextFile.decode(text.getBytes(Charset.forName(saved)), stated, notes::add);
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1252,ä1",
    "windows-1252,Müller Café",
    "windows-1251,Сбербанк",
    "GBK,上海新闻广播",
    "windows-31j,ニッポン放送"
  })
  void aCodePageIsDetectedAndTheResultShown(String codePage, String name) {
    String text = "file,advertiser\r\nspot.wav," + name + "\r\n";

    assertThat(decode(text, codePage, null)).isEqualTo(text);
    assertThat(notes).singleElement().asString().contains("not Unicode", name.split(" ", -1)[0]);
  }

  @ParameterizedTest
  @CsvSource({"windows-1250", "UTF-8", "UTF-16", "x-UTF-16LE-BOM"})
  void aStatedCodePageHoldsForAllThatIsNotUnicode(String saved) {
    assertThat(decode("Łódź,Škoda", saved, Charset.forName("windows-1250")))
        .isEqualTo("Łódź,Škoda");
    assertThat(notes).isEmpty();
  }
}
