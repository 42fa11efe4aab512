package io.spotwatch.base.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CodePagesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      GBK           | 北京, 中国移动, 可口可乐, 上海新闻广播, 蒙牛, 春节促销, 交通台, 音乐之声
      windows-31j   | 東京, トヨタ, 文化放送, 春のセール, 資生堂, ニッポン放送, 日清
      x-windows-949 | 서울, 삼성전자, 현대, 교통방송, 농심 신라면, 봄 세일, 라디오
      x-windows-950 | 中華電信, 台北之音, 統一企業
      windows-1251  | Маяк, Сбербанк, Русское радио, МТС, Весна
      windows-1252  | Müller, Café, Ö3, São João, Größe, Été à Paris, 50 €, L’Oréal, Ação, MÜLLER
      """)
  void aSingleNameIsEnoughToTellTheCodePage(String codePage, String names) {
    for (String name : names.split(", ", -1)) {
      String text = "file,advertiser\r\nspot.wav," + name + "\r\n";
      List<String> notes = new ArrayList<>();

      assertThat(TextFile.decode(text.getBytes(Charset.forName(codePage)), null, notes::add))
          .isEqualTo(text);
      assertThat(notes).singleElement().asString().contains("not Unicode");
    }
  }
}
