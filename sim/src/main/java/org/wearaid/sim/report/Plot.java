package org.wearaid.sim.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.geom.Ellipse2D;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.text.NumberFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** An x-y chart. Series that share a colour number share a colour. For one thread. */
public final class Plot {
  static final int WIDTH = 440;
  static final int HEIGHT = 330;

  /** From Okabe and Ito's palette, which the colour-blind can tell apart. */
  private static final int[] COLOURS = {0xd55e00, 0x0072b2, 0x009e73, 0xcc79a7, 0xe69f00, 0x000000};

  /** How a series is drawn. */
  public enum Style {
    LINE,
    DOTS,
    JOINED_DOTS
  }

  private final String title;
  private final String xLabel;
  private final String yLabel;
  private final XYSeriesCollection data = new XYSeriesCollection();
  private final XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
  private boolean logarithmic;

  public Plot(String title, String xLabel, String yLabel) {
    this.title = title;
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  /** Makes the y axis logarithmic. */
  public Plot logarithmic() {
    logarithmic = true;
    return this;
  }

  /** Adds a series with a name of its own, leaving out values that are not finite. */
  public <T> Plot series(
      String name,
      int colour,
      Style style,
      List<T> items,
      ToDoubleFunction<T> x,
      ToDoubleFunction<T> y) {
    XYSeries series = new XYSeries(name);
    for (T item : items) {
      double value = y.applyAsDouble(item);
      if (Double.isFinite(value) && (value > 0 || !logarithmic)) {
        series.add(x.applyAsDouble(item), value);
      }
    }
    int index = data.getSeriesCount();
    data.addSeries(series);
    renderer.setSeriesPaint(index, new Color(COLOURS[colour % COLOURS.length]));
    renderer.setSeriesLinesVisible(index, style != Style.DOTS);
    renderer.setSeriesShapesVisible(index, style != Style.LINE);
    // Every other colour has rings, so that two series with the same values both show.
    boolean ring = colour % 2 == 1;
    double radius = ring ? 4.5 : 2.5;
    renderer.setSeriesShape(index, new Ellipse2D.Double(-radius, -radius, 2 * radius, 2 * radius));
    renderer.setSeriesShapesFilled(index, !ring);
    renderer.setSeriesStroke(index, new BasicStroke(1.4f));
    return this;
  }

  /** Leaves the series that was added last out of the legend. */
  Plot unlisted() {
    renderer.setSeriesVisibleInLegend(data.getSeriesCount() - 1, false);
    return this;
  }

  String title() {
    return title;
  }

  /** At twice the size, for dense screens. */
  byte[] png() throws IOException {
    NumberAxis xAxis = new NumberAxis(xLabel);
    // Otherwise the axis cuts a dot at 0 in half.
    xAxis.setAutoRangeStickyZero(false);
    XYPlot plot = new XYPlot(data, xAxis, yAxis(), renderer);
    plot.setOutlineVisible(false);
    JFreeChart chart = new JFreeChart(title, new Font(Font.SANS_SERIF, Font.BOLD, 13), plot, true);
    chart.setBackgroundPaint(Color.WHITE);
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    ChartUtils.writeScaledChartAsPNG(png, chart, WIDTH, HEIGHT, 2, 2);
    return png.toByteArray();
  }

  private ValueAxis yAxis() {
    if (logarithmic) {
      LogAxis axis = new LogAxis(yLabel);
      axis.setNumberFormatOverride(NumberFormat.getIntegerInstance(Locale.ROOT));
      return axis;
    }
    NumberAxis axis = new NumberAxis(yLabel);
    axis.setAutoRangeIncludesZero(false);
    return axis;
  }
}
