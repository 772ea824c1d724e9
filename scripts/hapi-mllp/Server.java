import ca.uhn.hl7v2.DefaultHapiContext;
import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.model.Message;
import ca.uhn.hl7v2.protocol.MetadataKeys;
import ca.uhn.hl7v2.protocol.ReceivingApplication;
import ca.uhn.hl7v2.util.StandardSocketFactory;
import ca.uhn.hl7v2.util.idgenerator.InMemoryIDGenerator;
import ca.uhn.hl7v2.validation.impl.ValidationContextFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.SocketAddress;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/**
 * HAPI's MLLP server: it parses each message, commits it through JDBC, and acknowledges it. It connects to JDBC_URL,
 * prints its loopback port, and exits when its standard input closes.
 */
public class Server {
  static final int CONNECTION_COUNT = 16;

  public static void main(String[] arguments) throws Exception {
    var connections = new ArrayBlockingQueue<Connection>(CONNECTION_COUNT);
    while (connections.remainingCapacity() > 0) connections.add(DriverManager.getConnection(System.getenv("JDBC_URL")));
    connections.element().createStatement()
        .execute("CREATE TABLE hapi_message (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, body bytea)");

    var context = new DefaultHapiContext();
    // Both defaults would slow HAPI down: validation, and a file that counts the acknowledgements' ids.
    context.setValidationContext(ValidationContextFactory.noValidation());
    context.getParserConfiguration().setIdGenerator(new InMemoryIDGenerator());
    context.setSocketFactory(new LoopbackSocketFactory());
    var server = context.newServer(0, false);
    server.registerApplication(new StoringApplication(connections));
    server.startAndWait();
    System.in.readAllBytes();
    System.exit(0);
  }

  record StoringApplication(BlockingQueue<Connection> connections) implements ReceivingApplication<Message> {
    @Override
    public boolean canProcess(Message message) {
      return true;
    }

    @Override
    public Message processMessage(Message message, Map<String, Object> metadata) throws HL7Exception {
      try {
        var connection = connections.take();
        try (var insert = connection.prepareStatement("INSERT INTO hapi_message (body) VALUES (?)")) {
          insert.setBytes(1, ((String) metadata.get(MetadataKeys.IN_RAW_MESSAGE)).getBytes(StandardCharsets.UTF_8));
          insert.executeUpdate();
        } finally {
          connections.add(connection);
        }
        return message.generateACK();
      } catch (InterruptedException | IOException | SQLException error) {
        throw new HL7Exception(error);
      }
    }
  }

  /** HAPI would listen on every interface. */
  static class LoopbackSocketFactory extends StandardSocketFactory {
    @Override
    public ServerSocket createServerSocket() throws IOException {
      return new ServerSocket() {
        @Override
        public void bind(SocketAddress ignoredAddress, int backlog) throws IOException {
          super.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), backlog);
          System.out.println(getLocalPort());
        }
      };
    }
  }
}
